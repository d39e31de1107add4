using System.Globalization;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Writes a column's entry under <c>covariates</c>: its type, label, levels and codes.</summary>
internal static class CovariateDeclaration
{
    private const int MostCodedLevels = 4;
    private const int MostCodedStages = 6;
    private const int SmallestLevel = 10;
    private const int SmallestStage = 5;

    /// <summary>What can be said from the profile alone.</summary>
    public static CovariateRecipe Of(ColumnProfile column, List<string> decisions)
    {
        var missing = MissingCodes(column, decisions);
        var covariate = new CovariateRecipe
        {
            Name = column.Name,
            Type = CovariateType.Number,
            Label = Labels.Readable(column.Name),
            Missing = missing,
        };
        var levels = column.Values.Except(column.LikelyMissingCodes).ToList();
        return IsCategory(column, levels) ? AsCategory(covariate, levels) : AsNumber(covariate, column);
    }

    public static CovariateRecipe Of(SampledColumn column, UsedPatients patients, List<string> decisions)
    {
        var sample = patients.Sample;
        var covariate = Of(WithUsedValues(column, patients), decisions);
        covariate = covariate with { Label = sample.Whole.LabelOf(column.Name) ?? covariate.Label };
        var hasTexts = covariate.Type == CovariateType.Number && column.Profile.Problems.Count > 0;
        return hasTexts ? WithTexts(covariate, sample.Whole.Find(column.Name)!, decisions) : covariate;
    }

    public static string[]? MissingCodes(ColumnProfile column, List<string> decisions)
    {
        if (column.LikelyMissingCodes.Count == 0)
        {
            return null;
        }

        string[] codes = [.. column.LikelyMissingCodes.Select(code => code.Value)];
        decisions.Add(
            $"In {Prose.Quote(column.Name)}, {Prose.List(codes)} may mean unknown, "
                + "so the recipe has that under 'missing'. Remove what is a real value."
        );
        return codes;
    }

    /// <summary>Whether a fit could read every cell of the column as the covariate declares it.</summary>
    public static bool ReadsEveryCell(CovariateRecipe covariate, SampledColumn column, Table table)
    {
        if (column.Profile.Problems.Count == 0)
        {
            return true;
        }

        var cells = table.Find(column.Name)!;
        var listed = covariate.Values().ToHashSet();
        var numbers = Numbers.Parse(
            cells,
            cell => ColumnProfiler.IsMissing(cell) || listed.Contains(cell),
            table.Layout
        );
        return Array.TrueForAll(numbers, number => number.Problem is null);
    }

    /// <summary>A fit refuses a level that only rows without an outcome have.</summary>
    private static ColumnProfile WithUsedValues(SampledColumn column, UsedPatients patients)
    {
        var profile = column.Profile;
        var isWholeTable = patients.Sample.Table == patients.Sample.Whole;
        if (!isWholeTable || profile.Values.Count == 0)
        {
            return profile;
        }

        var used = patients.Rows.SelectMany(rows => rows).CountBy(row => CellText.Key(column.TextAt(row)));
        var rowsByKey = used.ToDictionary();
        var counted = profile.Values.Select(value =>
            value with
            {
                Rows = rowsByKey.GetValueOrDefault(CellText.Key(value.Value)),
            }
        );
        var codes = profile.LikelyMissingCodes.Select(code => code.Value).ToHashSet();
        return profile with { Values = [.. counted.Where(value => value.Rows > 0 && !codes.Contains(value.Value))] };
    }

    /// <summary>A score with a rare value, such as an ECOG of 3, is better kept as a number.</summary>
    private static bool IsCategory(ColumnProfile column, List<ValueCount> levels)
    {
        if (column.Type == ColumnType.Category)
        {
            return true;
        }

        var isStage = new Heading(column.Name).Has(CovariateWords.Stage, CovariateWords.Grade);
        var hasFewCodes = levels.Count > 0 && levels.Count <= (isStage ? MostCodedStages : MostCodedLevels);
        var isScoreWithRareValue = levels.Count > 2 && !isStage && levels.Exists(level => level.Rows < SmallestLevel);
        return hasFewCodes && !isScoreWithRareValue && column.Problems.Count == 0;
    }

    private static CovariateRecipe AsNumber(CovariateRecipe covariate, ColumnProfile column)
    {
        var namesCount = new Heading(column.Name).Has(CovariateWords.Count);
        var looksCounted = column.Min == 0 && double.IsInteger(column.Max ?? 0);
        var isCount = (namesCount && column.Min >= 0) || looksCounted;
        return covariate with { Unit = column.Unit, Min = isCount ? 0 : null };
    }

    private static CovariateRecipe AsCategory(CovariateRecipe covariate, List<ValueCount> values)
    {
        var unknown = values.FindAll(value => MeansUnknown(value.Value));
        var known = values.Except(unknown).ToList();
        var groups = Groups(known);
        var merged = groups.Where(group => group.Any(value => value != group.Key));
        var recode = merged.ToDictionary(group => group.Key, group => LevelOrder.Sort(group));
        string[] missing = [.. covariate.Missing ?? [], .. unknown.Select(value => value.Value)];
        return covariate with
        {
            Type = CovariateType.Category,
            Levels = [.. LevelOrder.Sort(groups.Select(group => group.Key))],
            Recode = recode.Count > 0 ? recode : null,
            Missing = missing.Length > 0 ? missing : null,
        };
    }

    /// <summary>Rare substages join their main stage, and other rare levels join each other.</summary>
    private static ILookup<string, string> Groups(List<ValueCount> values)
    {
        const string Other = "Other";
        var rare = values.FindAll(value => value.Rows < SmallestLevel);
        var areStages = 2 * values.Count(value => LevelOrder.MainStage(value.Value) is not null) > values.Count;
        var mergesRare = rare.Count > 1 && rare.Count < values.Count && !LevelOrder.AreOrdered(values);

        string LevelOf(ValueCount value)
        {
            if (areStages)
            {
                return rare.Count > 0 ? LevelOrder.MainStage(value.Value) ?? value.Value : value.Value;
            }

            var isText = !WrittenNumber.Read(value.Value).IsNumber;
            return mergesRare && isText && rare.Contains(value) ? Other : value.Value;
        }

        var groups = values.ToLookup(LevelOf, StringComparer.OrdinalIgnoreCase);
        return areStages
            ? WithRareStagesJoined(groups)
            : values.ToLookup(LevelOf, value => value.Value, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>A stage that a fold of the cross-validation might lack joins its neighbour, as "T0 or T1".</summary>
    private static ILookup<string, string> WithRareStagesJoined(ILookup<string, ValueCount> stages)
    {
        bool IsRare(List<string> run) =>
            run.SelectMany(stage => stages[stage]).Sum(value => value.Rows) < SmallestStage;

        var runs = new List<List<string>>();
        foreach (var stage in LevelOrder.Sort(stages.Select(group => group.Key)))
        {
            var joinsLast =
                runs.Count > 0 && LevelOrder.MainStage(stage) is not null && (IsRare(runs[^1]) || IsRare([stage]));
            if (joinsLast)
            {
                runs[^1].Add(stage);
            }
            else
            {
                runs.Add([stage]);
            }
        }

        var cells =
            from run in runs
            from value in run.SelectMany(stage => stages[stage])
            select (Level: string.Join(LevelOrder.Joiner, run), Cell: value.Value);
        return cells.ToLookup(pair => pair.Level, pair => pair.Cell);
    }

    private static bool MeansUnknown(string cell)
    {
        // In SEER, "No/Unknown" is a level.
        var words = WordList.WordsOf(cell);
        var startsWithNo = words is ["no" or "none", ..];
        return LevelOrder.IsUnassessed(cell) || (OutcomeWords.Unknown.IsIn(words) && !startsWithNo);
    }

    /// <summary>Gives a number to each "&lt;1", and lists words for unknown as missing.</summary>
    private static CovariateRecipe WithTexts(CovariateRecipe covariate, Column column, List<string> decisions)
    {
        var texts = column.Values.Where(cell => !ColumnProfiler.IsMissing(cell) && !WrittenNumber.Read(cell).IsNumber);
        var byNumber = texts.ToLookup(DetectionLimit.NumberFor);
        var recode = byNumber
            .Where(cells => cells.Key is not null)
            .ToDictionary(cells => cells.Key!.Value.ToString(CultureInfo.InvariantCulture), cells => cells.ToArray());
        foreach (var (number, cells) in recode)
        {
            decisions.Add(
                $"In {Prose.Quote(column.Name)}, {Prose.Choices(cells)} is taken as {number}. "
                    + "Change that under 'recode' if another number suits better."
            );
        }

        string[] missing = [.. covariate.Missing ?? [], .. byNumber[null].Where(MeansUnknown)];
        return covariate with
        {
            Recode = recode.Count > 0 ? recode : null,
            Missing = missing.Length > 0 ? missing : null,
        };
    }
}
