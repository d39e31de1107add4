using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>A recipe's rule, bound to a table. Each distinct cell is tested once.</summary>
public sealed class RowRule
{
    private readonly RowAccount account;
    private readonly BoundCondition[][] alternatives;

    /// <summary>The <paramref name="recipe"/>, if given, adds its codes for missing values and for numbers.</summary>
    public RowRule(Rule rule, Table table, Recipe? recipe = null)
        : this(rule, new RowAccount(table, recipe)) { }

    public RowRule(Rule rule, RowAccount account)
    {
        this.account = account;
        alternatives = [.. rule.Alternatives.Select(conditions => conditions.Select(Bind).ToArray())];
    }

    public IEnumerable<Column> Columns =>
        alternatives.SelectMany(conditions => conditions).Select(condition => condition.Column).Distinct();

    /// <summary>Refuses a cell that a range must be tested on, but that is neither a number nor a date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Matches(int row)
    {
        foreach (var conditions in alternatives)
        {
            if (MeetsAll(conditions, row))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MeetsAll(BoundCondition[] conditions, int row)
    {
        foreach (var (column, isMet, numbers) in conditions)
        {
            var code = column.Codes[row];
            if (numbers?[code].Problem is { } problem && !account.IsLeftOut(row))
            {
                throw account.Refuse(row, column, $"A rule compares this column with a number, but {problem}");
            }

            if (!isMet[code])
            {
                return false;
            }
        }

        return true;
    }

    private BoundCondition Bind(KeyValuePair<string, Condition> part)
    {
        var column = account.Column(part.Key);
        var test = part.Value.Test;
        if (test is null)
        {
            var keys = part.Value.Values!.Select(CellText.Key).ToHashSet();
            var cells = Percentages.SpelledLike(column, part.Value.Values!, account.Table.Layout).Values;
            return new(column, [.. cells.Select(cell => keys.Contains(CellText.Key(cell)))]);
        }

        var isMissing = account.Codes.MissingTest(column);
        if (test.IsRange())
        {
            var numbers = NumbersOrYears(column, isMissing);
            return new(column, Array.ConvertAll(numbers, number => test.Contains(number.Value)), numbers);
        }

        bool IsMet(string cell) =>
            test.StartsWith is null
                ? test.Present == !isMissing(cell)
                : !isMissing(cell) && test.StartsWith.Any(prefix => StartsWith(cell, prefix));
        return new(column, [.. column.Values.Select(IsMet)]);
    }

    /// <summary>Disregards case and points, so that the ICD code "C50.9" is the same as "c509".</summary>
    public static bool StartsWith(string cell, string prefix)
    {
        static string WithoutPoints(string code) => code.Trim().Replace(".", "", StringComparison.Ordinal);

        var isCode = prefix.Any(char.IsLetter);
        return isCode
            ? WithoutPoints(cell).StartsWith(WithoutPoints(prefix), StringComparison.OrdinalIgnoreCase)
            : cell.StartsWith(prefix.Trim(), StringComparison.Ordinal);
    }

    private NumberCell[] NumbersOrYears(Column column, Func<string, bool> isMissing)
    {
        var recode = account.Codes.NumbersFor(column);
        var numbers = NumberReader.Recoded(column, recode, isMissing, account.Table.Layout, new(Unit: null)).Cells;
        for (var code = 0; code < numbers.Length; code++)
        {
            if (numbers[code].Problem is null)
            {
                continue;
            }

            var date = WrittenDate.Read(column.Values[code]);
            if ((date.DayFirst ?? date.MonthFirst) is { } day)
            {
                numbers[code] = new(DateOnly.FromDayNumber(day).Year, IsOpen: false, Problem: null);
            }
        }

        return numbers;
    }

    /// <summary>Both arrays have an entry for each distinct cell of the column.</summary>
    private readonly record struct BoundCondition(Column Column, bool[] IsMet, NumberCell[]? Numbers = null);
}
