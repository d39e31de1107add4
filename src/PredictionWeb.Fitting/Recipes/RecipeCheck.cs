using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>Finds what is wrong with a recipe before any data are read.</summary>
internal static class RecipeCheck
{
    public const int MostSplineDf = 10;

    private const int MostCauses = 20;
    private const int LongestName = 200;

    /// <summary>The recipe with every name spelt as it is declared.</summary>
    public static Recipe Checked(Recipe recipe)
    {
        RecipeScope Scope(string path) => new(path, recipe.Covariates, recipe.Outcome);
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

        var models = recipe.Models.Select((model, index) => CheckedModel(model, recipe, $"models[{index}]"));
        return recipe with { Models = [.. models], Effect = recipe.Effect?.Checked(Scope("effect")) };
    }

    private static ModelOptions CheckedModel(ModelOptions model, Recipe recipe, string path)
    {
        var scope = new RecipeScope(path, recipe.Covariates, model.Outcome ?? recipe.Outcome);
        CheckName(model.Name, scope, "name");
        var boundExists = model.AtMost is null || recipe.Models.Any(other => other.Name == model.AtMost);
        scope.Require(boundExists, "atMost", "must name another model of the recipe");
        if (model.Outcome is not null)
        {
            CheckOutcome(model.Outcome, new($"{path}.outcome", recipe.Covariates, recipe.Outcome));
        }

        var withDeclaredNames = model with { Covariates = scope.Covariates(model.Covariates, "covariates") };
        return withDeclaredNames.Checked(scope);
    }

    private static void CheckOutcome(OutcomeRecipe outcome, RecipeScope scope)
    {
        var time = outcome.Time;
        var isFromColumns = time is { Columns.Length: > 0, From: null, To: null };
        var isFromDates = time is { Columns: null, From: not null, To: not null };
        scope.Require(
            isFromColumns || isFromDates,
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

        RequireOneMeaningPerValue(outcome, scope);
    }

    /// <summary>Rules on several columns may share a value, so only rules on one column are compared.</summary>
    private static void RequireOneMeaningPerValue(OutcomeRecipe outcome, RecipeScope scope)
    {
        var listed =
            from rule in outcome.Rules()
            where rule.Count == 1
            let part = rule.Single()
            from value in part.Value.DistinctBy(CellText.Key)
            group value by (Column: CellText.Key(part.Key), Value: CellText.Key(value));
        var repeated = listed.FirstOrDefault(same => same.Count() > 1);
        if (repeated is not null)
        {
            throw scope.Refuse(
                "causes",
                $"gives the value {Prose.Quote(repeated.First())} two meanings. "
                    + "List it under one cause, or under 'censored'"
            );
        }
    }

    private static void CheckRule(Dictionary<string, string[]>? rule, RecipeScope scope, string key) =>
        scope.Require(
            rule is null || (rule.Count > 0 && rule.Values.All(values => values.Length > 0)),
            key,
            "must name a column and at least one of its values, as in {\"status\": [\"dead\"]}"
        );

    private static void CheckName(string name, RecipeScope scope, string key)
    {
        var hasValidLength = name.Length is > 0 and <= LongestName;
        var isTrimmed = name == name.Trim();
        var isOneLine = !name.Any(char.IsControl);
        scope.Require(
            hasValidLength && isTrimmed && isOneLine,
            key,
            $"must be 1 to {LongestName} characters on one line, with no space around them"
        );
    }

    private static void CheckCovariate(CovariateRecipe covariate, RecipeScope scope)
    {
        CheckName(covariate.Name, scope, "name");
        CheckKeysSuitType(covariate, scope);
        CheckNumberCoding(covariate, scope);
        CheckLevels(covariate, scope);
    }

    private static void CheckKeysSuitType(CovariateRecipe covariate, RecipeScope scope)
    {
        var isNumber = covariate.Type == CovariateType.Number;
        var problem = $"does not apply to a {(isNumber ? "number" : "category")}. Remove it, or change 'type'";
        if (isNumber)
        {
            scope.Require(covariate.Levels is null, "levels", problem);
            scope.Require(covariate.Recode is null, "recode", problem);
            return;
        }

        scope.Require(covariate.Min is null, "min", problem);
        scope.Require(covariate.Max is null, "max", problem);
        scope.Require(covariate.Transform is null, "transform", problem);
        scope.Require(covariate.Spline is null, "spline", problem);
        scope.Require(covariate.Cuts is null, "cuts", problem);
    }

    private static void CheckNumberCoding(CovariateRecipe covariate, RecipeScope scope)
    {
        var isRangeReversed = covariate.Min > covariate.Max;
        scope.Require(!isRangeReversed, "min", "is above 'max'. Swap them");

        var isSplineValid = covariate.Spline is null or (>= 1 and <= MostSplineDf);
        scope.Require(isSplineValid, "spline", $"must be 1 to {MostSplineDf} degrees of freedom");
        if (covariate.Cuts is null)
        {
            return;
        }

        var cutsAscend = covariate.Cuts.Length > 0 && Times.Ascend(covariate.Cuts);
        scope.Require(cutsAscend, "cuts", "must be numbers in rising order");

        var hasOnlyCuts = covariate is { Spline: null, Transform: null };
        scope.Require(hasOnlyCuts, "cuts", "cannot go with 'spline' or 'transform'. Keep one");
    }

    private static void CheckLevels(CovariateRecipe covariate, RecipeScope scope)
    {
        var recode = covariate.Recode ?? [];
        scope.Require(covariate.Levels is not [], "levels", "is empty. List the levels, or leave it out");
        scope.RequireDistinct(covariate.Levels ?? [], "levels");
        scope.RequireDistinct(recode.Keys, "recode");
        scope.RequireDistinct(recode.Values.SelectMany(values => values.DistinctBy(CellText.Key)), "recode");
        if (covariate.Levels is null)
        {
            return;
        }

        var listed = covariate.Levels.Select(CellText.Key).ToHashSet();
        foreach (var level in recode.Keys)
        {
            scope.Require(
                listed.Contains(CellText.Key(level)),
                "recode",
                $"has {Prose.Quote(level)}, which is not one of the 'levels'. "
                    + "Each key is a level, followed by the file's values for it"
            );
        }
    }
}
