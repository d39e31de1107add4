using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Recipes;

/// <summary>Finds what is wrong with an outcome, a time or a rule before any data are read.</summary>
internal static class OutcomeCheck
{
    private const int MostCauses = 20;

    public static void CheckOutcome(OutcomeRecipe outcome, RecipeScope scope)
    {
        CheckColumns(outcome.Time, scope, "time");
        CheckPeriod(outcome.Time, scope);
        CheckTime(outcome.Entry, scope, "entry");
        scope.Require(
            outcome.Entry?.SharesOriginWith(outcome.Time) != false,
            "entry.from",
            "must be the column that the outcome's 'time' counts from"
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
            RecipeCheck.CheckName(cause.Name, scope, $"causes[{index}].name");
            CheckRule(cause.When, scope, $"causes[{index}].when");
        }

        RequireOneMeaningPerValue(outcome, scope);
    }

    /// <summary>Checks any time but that of an outcome, which alone may have a period.</summary>
    public static void CheckTime(TimeRecipe? time, RecipeScope scope, string key)
    {
        if (time is null)
        {
            return;
        }

        const string Misplaced = "applies only to an outcome's 'time'. Move it there";
        CheckColumns(time, scope, key);
        scope.Require(time.Since is null, $"{key}.since", Misplaced);
        scope.Require(time.Until is null, $"{key}.until", Misplaced);
    }

    public static void CheckRule(Rule? rule, RecipeScope scope, string key)
    {
        if (rule is null)
        {
            return;
        }

        var namesColumns = rule.Alternatives.Count > 0 && rule.Alternatives.All(conditions => conditions.Count > 0);
        scope.Require(
            namesColumns && rule.Conditions().All(part => part.Value.Values is not []),
            key,
            "must name a column and at least one of its values, as in {\"status\": [\"dead\"]}"
        );
        foreach (var (column, condition) in rule.Conditions().Where(part => part.Value.Test is not null))
        {
            CheckTest(condition.Test!, scope, $"{key}.{column}");
        }
    }

    private static void CheckTest(CellTest test, RecipeScope scope, string key)
    {
        bool[] kinds = [test.Present is not null, test.StartsWith is not null, test.IsRange()];
        scope.Require(
            kinds.Count(isGiven => isGiven) == 1,
            key,
            "must have one of these: 'present', 'startsWith', or a range with 'atLeast', 'above', 'atMost' or 'below'"
        );

        var lacksPrefix = test.StartsWith is [] || test.StartsWith?.Any(string.IsNullOrWhiteSpace) == true;
        scope.Require(!lacksPrefix, $"{key}.startsWith", "is empty. List the first characters, as in [\"C50\"]");

        var hasTwoLowerEnds = test is { AtLeast: not null, Above: not null };
        var hasTwoUpperEnds = test is { AtMost: not null, Below: not null };
        scope.Require(!hasTwoLowerEnds, key, "has both 'atLeast' and 'above'. Keep one");
        scope.Require(!hasTwoUpperEnds, key, "has both 'atMost' and 'below'. Keep one");

        var middle = ((test.AtLeast ?? test.Above) + (test.AtMost ?? test.Below)) / 2;
        scope.Require(
            middle is null || test.Contains(middle.Value),
            key,
            "is a range that no number lies in. For the values outside a range, write a list of two rules"
        );
    }

    private static void CheckColumns(TimeRecipe time, RecipeScope scope, string key)
    {
        var isFromColumns = time is { Columns.Length: > 0, From: null, To: null };
        var isBetweenColumns = time is { Columns: null, From: not null, To.Length: > 0 };
        scope.Require(
            isFromColumns || isBetweenColumns,
            key,
            "must have either 'columns' and 'unit', or the date columns 'from' and 'to'"
        );
        scope.Require(
            time.Columns is null || time.Unit is not null,
            $"{key}.unit",
            "is missing. Say whether follow-up is in 'days', 'weeks', 'months' or 'years'"
        );
    }

    private static void CheckPeriod(TimeRecipe time, RecipeScope scope)
    {
        const string NeedsDates = "is a date, so the time must be given by the date columns 'from' and 'to'";
        scope.Require(time.Since is null || time.From is not null, "time.since", NeedsDates);
        scope.Require(time.Until is null || time.From is not null, "time.until", NeedsDates);

        var isReversed = time.Since >= time.Until;
        scope.Require(!isReversed, "time.since", "must be before 'until'");
    }

    /// <summary>Rules on several columns may share a value, so only rules on one column are compared.</summary>
    private static void RequireOneMeaningPerValue(OutcomeRecipe outcome, RecipeScope scope)
    {
        var meanings = new Dictionary<(string Column, string Value), (Rule Rule, string Spelling)>();
        foreach (var rule in outcome.Rules())
        {
            var onOneColumn = rule.Alternatives.Where(conditions => conditions.Count == 1);
            foreach (var (column, condition) in onOneColumn.Select(conditions => conditions.Single()))
            {
                foreach (var value in condition.Values ?? [])
                {
                    var key = (CellText.Key(column), CellText.Key(value));
                    meanings.TryAdd(key, (rule, value));
                    scope.Require(
                        meanings[key].Rule == rule,
                        "causes",
                        $"gives the value {Prose.Quote(meanings[key].Spelling)} two meanings. "
                            + "List it under one cause, or under 'censored'"
                    );
                }
            }
        }
    }
}
