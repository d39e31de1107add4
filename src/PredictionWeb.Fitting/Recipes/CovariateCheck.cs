using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>Finds what is wrong with a recipe's covariate before any data are read.</summary>
internal static class CovariateCheck
{
    public static void Check(CovariateRecipe covariate, RecipeScope scope)
    {
        RecipeCheck.CheckName(covariate.Name, scope, "name");
        CheckKeysSuitType(covariate, scope);
        CheckNumberCoding(covariate, scope);
        CheckLevels(covariate, scope);
        CheckSource(covariate, scope);
        if (covariate.Type == CovariateType.Number)
        {
            CheckNumberReading(covariate, scope);
        }

        if (covariate.Onset is not null)
        {
            CheckOnset(covariate, covariate.Onset, scope);
        }
    }

    private static void CheckKeysSuitType(CovariateRecipe covariate, RecipeScope scope)
    {
        var isNumber = covariate.Type == CovariateType.Number;
        var problem = $"does not apply to a {(isNumber ? "number" : "category")}. Remove it, or change 'type'";
        if (isNumber)
        {
            scope.Require(covariate.Levels is null, "levels", problem);
            scope.Require(covariate.Onset is null, "onset", problem);
            return;
        }

        scope.Require(covariate.From is null, "from", problem);
        scope.Require(covariate.To is null, "to", problem);
        scope.Require(covariate.DivideBy is null, "divideBy", problem);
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

        var isSplineValid = covariate.Spline is null or (>= 1 and <= RecipeCheck.MostSplineDf);
        scope.Require(isSplineValid, "spline", $"must be 1 to {RecipeCheck.MostSplineDf} degrees of freedom");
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

    private static void CheckSource(CovariateRecipe covariate, RecipeScope scope)
    {
        var hasBothDates = covariate is { From: not null, To.Length: > 0 };
        var hasNoDate = covariate is { From: null, To: null };
        scope.Require(hasBothDates || hasNoDate, "from", "and 'to' must both name date columns. Add the other");

        (string Key, bool IsGiven)[] sources =
        [
            ("column", covariate.Column is not null),
            ("from", hasBothDates),
            ("onset", covariate.Onset is not null),
            ("constant", covariate.Constant is not null),
        ];
        var given = Array.FindAll(sources, source => source.IsGiven);
        if (given.Length > 1)
        {
            throw scope.Refuse(given[1].Key, $"cannot go with '{given[0].Key}'. Keep one");
        }

        scope.Require(hasNoDate || covariate.Recode is null, "recode", "cannot go with 'from'. Keep one");
    }

    private static void CheckNumberReading(CovariateRecipe covariate, RecipeScope scope)
    {
        scope.Require(covariate.DivideBy is null or > 0, "divideBy", "must be above 0");
        foreach (var number in covariate.Recode?.Keys.AsEnumerable() ?? [])
        {
            scope.Require(
                CovariateRecipe.NumberOf(number) is not null,
                "recode",
                $"has {Prose.Quote(number)}, which is not a number. Each key is a number, followed by the file's "
                    + "texts for it, as in {\"0.5\": [\"<1\"]}. For levels, change 'type'"
            );
        }
    }

    private static void CheckOnset(CovariateRecipe covariate, OnsetRecipe onset, RecipeScope scope)
    {
        OutcomeCheck.CheckTime(onset.Time, scope, "onset.time");
        OutcomeCheck.CheckRule(onset.When, scope, "onset.when");

        var levels = covariate.Levels ?? OnsetRecipe.Levels;
        var areNoAndYes = levels.Select(CellText.Key).SequenceEqual(OnsetRecipe.Levels);
        scope.Require(areNoAndYes, "levels", "of an onset must be 'no' and 'yes', in that order. Leave them out");
        scope.Require(covariate.Recode is null, "recode", "cannot go with 'onset'. List the values in its 'when'");
        scope.Require(covariate.Updated != true, "updated", "cannot go with 'onset'. Keep one");
    }
}
