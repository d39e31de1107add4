namespace PredictionWeb.Import;

/// <summary>Reads a column as numbers, settling its decimal mark and its unit from all of its values.</summary>
internal static class Numbers
{
    /// <summary>One entry for each distinct value of the column, indexed by code.</summary>
    /// <param name="neededUnit">
    /// The unit that the values must be in. It is checked only if it is one that cells can carry.
    /// </param>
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
                ? Interpret(column.Values[code], number, mark, unit, needed)
                : NumberCell.Missing;
        }

        return cells;
    }

    /// <summary>The unit that the column's numbers carry, such as "years" or "mm"; null if they are bare.</summary>
    public static string? UnitOf(Column column)
    {
        var numbers = column.Values.Select(value => WrittenNumber.Read(value)).Where(number => number.IsNumber);
        return UnitOf(column.Name, [.. numbers]);
    }

    /// <summary>The decimal mark that some of the numbers prove and none contradicts.</summary>
    public static char? ProvenMark(IEnumerable<WrittenNumber> numbers)
    {
        var marks = numbers.Select(number => number.ProvenMark).OfType<char>().Distinct().ToList();
        return marks.Count == 1 ? marks[0] : null;
    }

    private static NumberCell Interpret(string cell, WrittenNumber number, char? mark, string? unit, string? needed)
    {
        if (!number.IsNumber)
        {
            var reason = IsRange(cell)
                ? "is a range, not a number. Export the exact values, or make the column a category."
                : "is not a number. Correct it, or list it under 'missing' if it means unknown.";
            return NumberCell.Unreadable(cell, reason);
        }

        if (UnitProblem(number, unit, needed) is { } problem)
        {
            return NumberCell.Unreadable(cell, problem);
        }

        if (number.IsAmbiguous && mark is null)
        {
            var readings = FormattableString.Invariant($"{number.WithPoint} or {number.WithComma}");
            return NumberCell.Unreadable(
                cell,
                $"could be {readings}, and the file does not show which. Save it without thousands separators, "
                    + "and give decimals a point and more or fewer than three places."
            );
        }

        var hasDecimalComma = (number.ProvenMark ?? mark) == ',';
        return new(hasDecimalComma ? number.WithComma : number.WithPoint, number.IsOpen, Problem: null);
    }

    private static string? UnitProblem(WrittenNumber number, string? columnUnit, string? neededUnit)
    {
        var cellUnit = number.Unit ?? columnUnit;
        if (neededUnit is not null)
        {
            var verb = number.Unit is null ? "stands among values" : "is";
            return cellUnit == neededUnit
                ? null
                : $"{verb} in {cellUnit}, but the covariate's unit is {neededUnit}. "
                    + "Convert the values: nothing is converted for you.";
        }

        // "90+ years" may stand among bare ages.
        var isOpenAmongBare = number.IsOpen && columnUnit is null;
        if (cellUnit == columnUnit || isOpenAmongBare)
        {
            return null;
        }

        var others = columnUnit is null ? "have no unit" : $"are in {columnUnit}";
        return $"is in {cellUnit}, but other values of the column {others}. Write them all in one unit.";
    }

    private static bool IsRange(string cell)
    {
        if (cell is ['<' or '>' or '≤', ..])
        {
            return true;
        }

        var ends = cell.Split('-', '\u2013');
        return ends.Length == 2 && ends.All(end => WrittenNumber.Read(end).IsNumber);
    }

    /// <summary>
    /// The mark by which to read numbers such as "1,234"; null if there are none, or if it is in doubt.
    /// </summary>
    private static char? DecimalMark(List<WrittenNumber> numbers, FileLayout layout)
    {
        var ambiguous = numbers.FindAll(number => number.IsAmbiguous);
        if (ambiguous.Count == 0)
        {
            return null;
        }

        if (numbers.Exists(number => number.ProvenMark is not null))
        {
            return ProvenMark(numbers);
        }

        var points = ambiguous.Count(number => Math.Abs(number.WithPoint) < Math.Abs(number.WithComma));
        var hasBothMarks = points > 0 && points < ambiguous.Count;
        if (hasBothMarks)
        {
            return null;
        }

        // "850" beside "1.799" is how grouped whole numbers look, so another column's decimals must not make them
        // fractions.
        var looksGrouped = numbers.Exists(IsInHundreds);
        var seen = points > 0 ? '.' : ',';
        var pointIsLikelyDecimal = layout.Separator != ';' && !looksGrouped;
        if (layout.DecimalMark is not { } fileMark)
        {
            return seen == '.' && pointIsLikelyDecimal ? '.' : null;
        }

        var isDoubtful = fileMark == seen ? looksGrouped : fileMark == ',' && pointIsLikelyDecimal;
        return isDoubtful ? null : fileMark;
    }

    private static bool IsInHundreds(WrittenNumber number) =>
        !number.IsAmbiguous && Math.Abs(number.WithPoint) is >= 100 and < 1000;

    // A few values with a unit among bare ones ("7 months" among ages) usually carry it because it differs.
    private static string? UnitOf(string columnName, List<WrittenNumber> numbers)
    {
        var counts = numbers.Where(number => number.Unit is not null).CountBy(number => number.Unit!);
        var commonestFirst = counts.OrderByDescending(unit => unit.Value).ToList();
        var bare = numbers.Count(number => number.Unit is null && !number.IsOpen);
        if (commonestFirst.Count > 0 && commonestFirst[0].Value > bare)
        {
            return commonestFirst[0].Key;
        }

        return commonestFirst.Select(unit => unit.Key).FirstOrDefault(unit => Units.IsImpliedBy(columnName, unit));
    }
}
