namespace PredictionWeb.Import;

/// <summary>Reads a column as numbers, settling its decimal mark and its unit from all of its values.</summary>
internal static class Numbers
{
    /// <summary>One entry for each distinct value of the column, indexed by code.</summary>
    /// <param name="neededUnit">The unit that the values must be in. It is checked only if it is one that cells can carry.</param>
    public static NumberCell[] Parse(
        Column column,
        Func<string, bool> isMissing,
        FileLayout layout,
        string? neededUnit = null
    )
    {
        var written = new WrittenNumber?[column.Values.Count];
        for (var code = 0; code < written.Length; code++)
        {
            written[code] = isMissing(column.Values[code]) ? null : WrittenNumber.Read(column.Values[code]);
        }

        var numbers = written.OfType<WrittenNumber>().Where(number => number.IsNumber).ToList();
        var mark = DecimalMark(numbers, layout);
        var needed = Units.Read(neededUnit.AsSpan().Trim(), isSetApart: true);
        var unit = UnitOf(column.Name, numbers) ?? needed;
        var cells = new NumberCell[written.Length];
        for (var code = 0; code < cells.Length; code++)
        {
            cells[code] = written[code] is { } number
                ? Settle(column.Values[code], number, mark, unit, needed)
                : NumberCell.Missing;
        }

        return cells;
    }

    /// <summary>The unit that the column's numbers carry, such as "years" or "mm"; null if they are bare.</summary>
    public static string? UnitOf(Column column) =>
        UnitOf(
            column.Name,
            [.. column.Values.Select(value => WrittenNumber.Read(value)).Where(number => number.IsNumber)]
        );

    /// <summary>The decimal mark that some of the numbers prove and none contradicts.</summary>
    public static char? ProvenMark(IEnumerable<WrittenNumber> numbers) =>
        numbers.Select(number => number.ProvenMark).OfType<char>().Distinct().ToList() is [var only] ? only : null;

    private static NumberCell Settle(string cell, WrittenNumber number, char? mark, string? unit, string? needed)
    {
        if (!number.IsNumber)
        {
            return NumberCell.Unreadable(
                cell,
                IsRange(cell)
                    ? "is a range, not a number. Export the exact values, or make the column a category."
                    : "is not a number. Correct it, or list it under 'missing' if it means unknown."
            );
        }

        if (needed is not null && (number.Unit ?? unit) is var own && own != needed)
        {
            return NumberCell.Unreadable(
                cell,
                $"{(number.Unit is null ? "stands among values" : "is")} in {own}, but the covariate's unit is {needed}. Convert the values: nothing is converted for you."
            );
        }

        if (needed is null && number.Unit is not null && number.Unit != unit && !(number.IsOpen && unit is null))
        {
            return NumberCell.Unreadable(
                cell,
                $"is in {number.Unit}, but other values of the column {(unit is null ? "have no unit" : $"are in {unit}")}. Write them all in one unit."
            );
        }

        if (number.IsAmbiguous && mark is null)
        {
            return NumberCell.Unreadable(
                cell,
                FormattableString.Invariant(
                    $"could be {number.WithPoint} or {number.WithComma}, and the file does not show which. Save it without thousands separators, and give decimals a point and more or fewer than three places."
                )
            );
        }

        return new((number.ProvenMark ?? mark) == ',' ? number.WithComma : number.WithPoint, number.IsOpen, null);
    }

    private static bool IsRange(string cell) =>
        cell is ['<' or '>' or '\u2264', ..]
        || (
            cell.Split('-', '\u2013') is [var low, var high]
            && WrittenNumber.Read(low).IsNumber
            && WrittenNumber.Read(high).IsNumber
        );

    private static char? DecimalMark(List<WrittenNumber> numbers, FileLayout layout)
    {
        var ambiguous = numbers.FindAll(number => number.IsAmbiguous);
        if (ambiguous.Count == 0 || numbers.Exists(number => number.ProvenMark is not null))
        {
            return ambiguous.Count == 0 ? null : ProvenMark(numbers);
        }

        var points = ambiguous.Count(number => Math.Abs(number.WithPoint) < Math.Abs(number.WithComma));
        if (points > 0 && points < ambiguous.Count)
        {
            return null;
        }

        // "850" beside "1.799" is how grouped whole numbers look, so another column's decimals must not make them fractions.
        var seen = points > 0 ? '.' : ',';
        var looksGrouped = numbers.Exists(number =>
            !number.IsAmbiguous && Math.Abs(number.WithPoint) is >= 100 and < 1000
        );
        if (layout.DecimalMark is { } mark)
        {
            var isDoubtful = mark == seen ? looksGrouped : mark == ',' && layout.Separator != ';' && !looksGrouped;
            return isDoubtful ? null : mark;
        }

        return seen == '.' && layout.Separator != ';' && !looksGrouped ? '.' : null;
    }

    // A few values with a unit among bare ones ("7 months" among ages) usually carry it because it differs.
    private static string? UnitOf(string columnName, List<WrittenNumber> numbers)
    {
        var units = numbers
            .Where(number => number.Unit is not null)
            .CountBy(number => number.Unit!)
            .OrderByDescending(unit => unit.Value)
            .ToList();
        var bare = numbers.Count(number => number.Unit is null && !number.IsOpen);
        return units.Count > 0 && units[0].Value > bare
            ? units[0].Key
            : units.Select(unit => unit.Key).FirstOrDefault(unit => Units.IsImpliedBy(columnName, unit));
    }
}
