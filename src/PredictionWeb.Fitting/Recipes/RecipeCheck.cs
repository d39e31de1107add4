using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>Finds what is wrong with a recipe before any data are read.</summary>
internal static class RecipeCheck
{
    public const int MostSplineDf = 10;

    private const int MostCauses = 20;

    /// <summary>The recipe with every name spelt as it is declared.</summary>
    public static Recipe Checked(Recipe recipe)
    {
        RecipeScope Scope(string path, OutcomeRecipe? outcome = null) =>
            new(path, recipe.Covariates, outcome ?? recipe.Outcome);
        var top = Scope("");
        CheckOutcome(recipe.Outcome, Scope("outcome"));
        CheckRule(recipe.Exclude, top, "exclude");
        recipe.Validation?.Check(Scope("validation"));
        top.RequireDistinct(recipe.Covariates.Select(covariate => covariate.Name), "covariates");
        top.RequireDistinct(recipe.Models.Select(model => model.Name), "models");
        foreach (var (index, covariate) in recipe.Covariates.Index())
        {
            CheckCovariate(covariate, Scope($"covariates[{index}]"));
        }

        var models = recipe.Models.Select(
            (model, index) =>
            {
                var scope = Scope($"models[{index}]", model.Outcome);
                CheckName(model.Name, scope, "name");
                scope.Require(
                    model.AtMost is null || recipe.Models.Any(other => other.Name == model.AtMost),
                    "atMost",
                    "must name another model of the recipe"
                );
                if (model.Outcome is not null)
                {
                    CheckOutcome(model.Outcome, Scope($"models[{index}].outcome"));
                }

                return (model with { Covariates = scope.Covariates(model.Covariates, "covariates") }).Checked(scope);
            }
        );
        return recipe with { Models = [.. models], Effect = recipe.Effect?.Checked(Scope("effect")) };
    }

    private static void CheckOutcome(OutcomeRecipe outcome, RecipeScope scope)
    {
        var time = outcome.Time;
        scope.Require(
            time is { Columns.Length: > 0, From: null, To: null } or { Columns: null, From: not null, To: not null },
            "time",
            "must have either 'columns' and 'unit', or the date columns 'from' and 'to'"
        );
        scope.Require(
            time.Columns is null || time.Unit is not null,
            "time.unit",
            "is missing. Say whether follow-up is in 'days', 'months' or 'years'"
        );
        scope.Require(outcome.Causes.Length > 0, "causes", "is empty. Say which status values are events");
        scope.Require(
            outcome.Causes.Length <= MostCauses,
            "causes",
            $"has more than {MostCauses} causes. Group the rare ones"
        );
        scope.RequireDistinct(outcome.Causes.Select(cause => cause.Name), "causes");
        CheckRule(outcome.Censored, scope, "censored");
        foreach (var (index, cause) in outcome.Causes.Index())
        {
            CheckName(cause.Name, scope, $"causes[{index}].name");
            CheckRule(cause.When, scope, $"causes[{index}].when");
        }

        var claims = outcome
            .Rules()
            .Where(rule => rule.Count == 1)
            .Select(rule => rule.Single())
            .SelectMany(rule =>
                rule.Value.DistinctBy(CellText.Key).Select(value => (Column: CellText.Key(rule.Key), Value: value))
            );
        if (
            claims
                .GroupBy(claim => (claim.Column, CellText.Key(claim.Value)))
                .FirstOrDefault(same => same.Count() > 1) is
            { } twice
        )
        {
            throw scope.Refuse(
                "causes",
                $"gives the value {Prose.Quote(twice.First().Value)} two meanings. List it under one cause, or under 'censored'"
            );
        }
    }

    private static void CheckRule(Dictionary<string, string[]>? rule, RecipeScope scope, string key) =>
        scope.Require(
            rule is null || (rule.Count > 0 && rule.Values.All(values => values.Length > 0)),
            key,
            "must name a column and at least one of its values, as in {\"status\": [\"dead\"]}"
        );

    private static void CheckName(string name, RecipeScope scope, string key) =>
        scope.Require(
            name.Length is > 0 and <= 200 && name == name.Trim() && !name.Any(char.IsControl),
            key,
            "must be 1 to 200 characters on one line, with no space around them"
        );

    private static void CheckCovariate(CovariateRecipe covariate, RecipeScope scope)
    {
        CheckName(covariate.Name, scope, "name");
        (string Key, object? Value)[] foreign =
            covariate.Type == CovariateType.Number
                ? [("levels", covariate.Levels), ("recode", covariate.Recode)]
                :
                [
                    ("min", covariate.Min),
                    ("max", covariate.Max),
                    ("transform", covariate.Transform),
                    ("spline", covariate.Spline),
                    ("cuts", covariate.Cuts),
                ];
        foreach (var (key, value) in foreign)
        {
            scope.Require(
                value is null,
                key,
                $"does not apply to a {(covariate.Type == CovariateType.Number ? "number" : "category")}. Remove it, or change 'type'"
            );
        }

        scope.Require(!(covariate.Min > covariate.Max), "min", "is above 'max'. Swap them");
        scope.Require(
            covariate.Spline is null or (>= 1 and <= MostSplineDf),
            "spline",
            $"must be 1 to {MostSplineDf} degrees of freedom"
        );
        scope.Require(
            covariate.Cuts is null || (covariate.Cuts.Length > 0 && Times.Ascend(covariate.Cuts)),
            "cuts",
            "must be numbers in rising order"
        );
        scope.Require(
            covariate.Cuts is null || covariate is { Spline: null, Transform: null },
            "cuts",
            "cannot go with 'spline' or 'transform'. Keep one"
        );
        scope.Require(covariate.Levels is not [], "levels", "is empty. List the levels, or leave it out");
        scope.RequireDistinct(covariate.Levels ?? [], "levels");
        scope.RequireDistinct(covariate.Recode?.Keys.AsEnumerable() ?? [], "recode");
        scope.RequireDistinct(
            covariate.Recode?.Values.SelectMany(values => values.DistinctBy(CellText.Key)) ?? [],
            "recode"
        );
        foreach (var level in covariate.Levels is null ? [] : covariate.Recode?.Keys.AsEnumerable() ?? [])
        {
            scope.Require(
                covariate.Levels!.Any(listed => CellText.Key(listed) == CellText.Key(level)),
                "recode",
                $"has {Prose.Quote(level)}, which is not one of the 'levels'. Each key is a level, followed by the file's values for it"
            );
        }
    }
}
