using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>One part of a recipe, such as <c>models[1]</c>, with the covariates and causes that it may name.</summary>
public sealed class RecipeScope(string path, CovariateRecipe[] covariates, OutcomeRecipe outcome)
{
    /// <summary>Whether this part may name an onset. All others need their covariates at time 0.</summary>
    public bool AllowsOnsets { get; init; }

    /// <summary>Whether a cause that is not named is the first one, even if there are several.</summary>
    public bool DefaultsToFirstCause { get; init; }

    /// <summary>
    /// <paramref name="problem"/> completes a sentence that starts with the key, and ends with the remedy.
    /// </summary>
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

    public CovariateRecipe Covariate(string name, string key)
    {
        var declared = Array.Find(covariates, covariate => Prose.SameName(covariate.Name, name));
        if (declared is not null)
        {
            Require(
                declared.Onset is null || AllowsOnsets,
                key,
                $"names {Prose.Quote(name)}, an onset, which is not known at time 0. "
                    + "Only a landmark model can use it. Remove it here"
            );
            return declared;
        }

        var suggestion = Prose.Suggestion(name, covariates.Select(covariate => covariate.Name));
        throw Refuse(
            key,
            $"names {Prose.Quote(name)}, which is not among the recipe's covariates.{suggestion} "
                + "Declare it under 'covariates'"
        );
    }

    public string[] Covariates(string[] names, string key)
    {
        var declared = Array.ConvertAll(names, name => Covariate(name, key).Name);
        RequireDistinct(declared, key);
        var outcomeColumns = outcome.Revealing().Select(CellText.Key).ToHashSet();
        foreach (var name in declared)
        {
            var covariate = Covariate(name, key);
            var isOutcome = covariate.Columns().Any(column => outcomeColumns.Contains(CellText.Key(column)));
            Require(
                !isOutcome || covariate.Onset is not null,
                key,
                $"names {Prose.Quote(name)}, whose column gives the outcome "
                    + "and so is not known when follow-up starts. Remove it"
            );
        }

        return declared;
    }

    public void CheckRule(Rule? rule, string key) => OutcomeCheck.CheckRule(rule, this, key);

    /// <summary>The named cause; if there is only one, it need not be named.</summary>
    public string Cause(string? name, string key)
    {
        var causes = Array.ConvertAll(outcome.Causes, cause => cause.Name);
        var requirement = $"must be {Prose.Choices(causes)}";
        if (name is null)
        {
            return causes.Length == 1 || DefaultsToFirstCause ? causes[0] : throw Refuse(key, requirement);
        }

        return Array.Find(causes, cause => Prose.SameName(cause, name))
            ?? throw Refuse(key, $"{requirement}, not {Prose.Quote(name)}");
    }

    public void RequireDistinct(IEnumerable<string> names, string key)
    {
        var repeated = names.GroupBy(CellText.Key).FirstOrDefault(same => same.Count() > 1);
        if (repeated is not null)
        {
            throw Refuse(key, $"has {Prose.Quote(repeated.First())} twice. Keep one");
        }
    }

    /// <summary>
    /// Sorts a list of years, which must be distinct and positive, or at least 0 with <paramref name="fromZero"/>.
    /// </summary>
    public double[]? Years(double[]? times, string key, bool fromZero = false)
    {
        if (times is null)
        {
            return null;
        }

        double[] sorted = [.. times.Order()];
        Require(sorted.Length > 0, key, "is empty. List some years, or leave it out");

        var earliest = sorted[0];
        var isInRange = fromZero ? earliest >= 0 : earliest > 0;
        var range = fromZero ? "from 0 up" : "above 0";
        Require(isInRange, key, $"holds {Prose.Number(earliest)}. Each must be a number of years {range}");

        var hasTies = sorted.Zip(sorted.Skip(1)).Any(pair => Times.Tied(pair.First, pair.Second));
        Require(!hasTies, key, "has the same year twice. Keep one");
        return sorted;
    }
}
