namespace PredictionWeb.Fitting.Recipes;

/// <summary>One part of a recipe, such as <c>models[1]</c>, with the covariates and causes that it may name.</summary>
public sealed class RecipeScope(string path, CovariateRecipe[] covariates, OutcomeRecipe outcome)
{
    /// <summary><paramref name="problem"/> completes a sentence that starts with the key, and ends with the remedy.</summary>
    public RefusalException Refuse(string key, string problem)
    {
        var field = path.Length == 0 ? key : $"{path}.{key}";
        return new($"In the recipe, '{field}' {problem}.", field);
    }

    public void Require(bool condition, string key, string problem)
    {
        if (!condition)
        {
            throw Refuse(key, problem);
        }
    }

    public CovariateRecipe Covariate(string name, string key) =>
        Array.Find(covariates, covariate => Prose.SameName(covariate.Name, name))
        ?? throw Refuse(
            key,
            $"names {Prose.Quote(name)}, which is not among the recipe's covariates.{Prose.Suggestion(name, covariates.Select(covariate => covariate.Name))} "
                + "Declare it under 'covariates'"
        );

    public string[] Covariates(string[] names, string key)
    {
        var declared = Array.ConvertAll(names, name => Covariate(name, key).Name);
        RequireDistinct(declared, key);
        foreach (var name in declared)
        {
            var column = Covariate(name, key).Column ?? name;
            Require(
                !outcome.Revealing().Any(own => Import.CellText.Key(own) == Import.CellText.Key(column)),
                key,
                $"names {Prose.Quote(name)}, whose column gives the outcome and so is not known when follow-up starts. Remove it"
            );
        }

        return declared;
    }

    /// <summary>The named cause; if there is only one, it need not be named.</summary>
    public string Cause(string? name, string key) =>
        Array
            .Find(outcome.Causes, cause => name is null ? outcome.Causes.Length == 1 : Prose.SameName(cause.Name, name))
            ?.Name
        ?? throw Refuse(
            key,
            $"must be {Prose.Choices(outcome.Causes.Select(cause => cause.Name))}"
                + (name is null ? "" : $", not {Prose.Quote(name)}")
        );

    public void RequireDistinct(IEnumerable<string> names, string key)
    {
        if (names.GroupBy(Import.CellText.Key).FirstOrDefault(same => same.Count() > 1) is { } twins)
        {
            throw Refuse(key, $"has {Prose.Quote(twins.First())} twice. Keep one");
        }
    }

    /// <summary>Sorts a list of years, which must be distinct and positive, or at least 0 with <paramref name="fromZero"/>.</summary>
    public double[]? Years(double[]? times, string key, bool fromZero = false)
    {
        if (times is null)
        {
            return null;
        }

        double[] sorted = [.. times.Order()];
        Require(sorted.Length > 0, key, "is empty. List some years, or leave it out");
        Require(
            fromZero ? sorted[0] >= 0 : sorted[0] > 0,
            key,
            $"holds {Prose.Number(sorted[0])}. Each must be a number of years {(fromZero ? "from 0 up" : "above 0")}"
        );
        Require(
            sorted.Zip(sorted.Skip(1)).All(pair => !Times.Tied(pair.First, pair.Second)),
            key,
            "has the same year twice. Keep one"
        );
        return sorted;
    }
}
