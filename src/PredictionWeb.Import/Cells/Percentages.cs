using System.Globalization;

namespace PredictionWeb.Import;

/// <summary>
/// Reads numbers that may be percentages. 90% is 90, unless the recipe or calculator takes fractions: format 1 read a
/// workbook's percentage cells as they are stored, so its calculators and recipes may expect 0.9.
/// </summary>
internal static class Percentages
{
    private const string Percent = "%";

    /// <summary>Fractions pass 1 where a value is compared with a norm, as lung function is.</summary>
    private const double LargestFraction = 3;

    /// <summary>So many patients cannot all lie at one end of a scale by chance.</summary>
    private const int RowsToShowScale = 20;

    private static readonly string[] FractionUnits = ["fraction", "proportion"];

    private enum Reading
    {
        AsWritten,
        AsFractions,
        InDoubt,
    }

    public static NumberColumn Read(Column column, Func<string, bool> isMissing, FileLayout layout, NumberScale scale)
    {
        if (!column.Values.Any(IsPercentage))
        {
            var numbers = Numbers.Parse(column, isMissing, layout, scale.Unit);
            return new(AreFractionsForPercent(column, numbers, scale) ? Refused(column, numbers, scale) : numbers);
        }

        var isWorkbook = layout.Sheet is not null;
        bool IsMissing(string cell) => isMissing(cell) || (isWorkbook && isMissing(AsStored(cell)));

        var cells = Numbers.Parse(column, IsMissing, layout, scale.Unit);
        var heading = $"The percentages in column {CellText.Quoted(column.Name)}";
        switch (ReadingOf(Sizes(column, cells, IsPercentage), scale, isWorkbook))
        {
            case Reading.InDoubt:
                return new(Refused(column, cells, scale));

            case Reading.AsFractions:
                var source = scale.LargestFitted is null ? "the recipe is written in" : "the calculator was fitted to";
                return new(
                    isWorkbook ? StoredNumbers(column, IsMissing, layout, scale) : Array.ConvertAll(cells, AsFraction),
                    $"{heading} are read as fractions, 90% as 0.9, because {source} fractions."
                );

            default:
                var assumption = $"{heading} are read as the workbook shows them: 90% is 90, and not 0.9.";
                return isWorkbook
                    ? new(WithoutBareFractions(column, cells), assumption, IsInPercent: true)
                    : new(cells, IsInPercent: true);
        }
    }

    /// <summary>
    /// The column with a workbook's percentages spelled as the listed values are: "50%" as it shows, or else "0.5".
    /// </summary>
    public static Column SpelledLike(Column column, IEnumerable<string> listed, FileLayout layout)
    {
        if (layout.Sheet is null || !column.Values.Any(IsPercentage))
        {
            return column;
        }

        var keys = listed.Select(CellText.Key).ToHashSet();
        bool IsListed(string cell) => keys.Contains(CellText.Key(cell));

        var percentages = column.Values.Where(IsPercentage).ToList();
        var listsStoredValues = percentages.Select(AsStored).Any(IsListed) && !percentages.Exists(IsListed);
        return listsStoredValues ? column.Respelled(AsStored) : column;
    }

    /// <summary>Removes the error of multiplying or dividing by 100, which would move a value across a cut.</summary>
    public static double Rounded(double value) =>
        double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Reading ReadingOf(List<double> sizes, NumberScale scale, bool isWorkbook)
    {
        if (scale.LargestFitted is not { } largestFitted)
        {
            return isWorkbook && IsRecipeInFractions(sizes, scale) ? Reading.AsFractions : Reading.AsWritten;
        }

        if (largestFitted > LargestFraction || sizes.Count == 0)
        {
            return Reading.AsWritten;
        }

        // The calculator was fitted to fractions, or to percentages that are all small.
        var fitsAsWritten = UpperDecile(sizes) <= 2 * Math.Abs(largestFitted);
        if (sizes.Count >= RowsToShowScale)
        {
            return fitsAsWritten ? Reading.AsWritten : Reading.AsFractions;
        }

        var isTextThatFits = fitsAsWritten && !isWorkbook;
        if (TakesPercent(scale))
        {
            return isTextThatFits ? Reading.AsWritten : Reading.InDoubt;
        }

        return isTextThatFits ? Reading.InDoubt : Reading.AsFractions;
    }

    private static bool IsRecipeInFractions(List<double> sizes, NumberScale scale)
    {
        if (FractionUnits.Contains(scale.Unit?.Trim(), StringComparer.OrdinalIgnoreCase))
        {
            return true;
        }

        if (sizes.Count == 0)
        {
            return false;
        }

        if (scale.Max is { } max)
        {
            return max <= LargestFraction && UpperDecile(sizes) > max;
        }

        // A single cut at 1% is usual for hormone receptors, so only cuts below 1 are taken for fractions.
        var hasCutsBelowOne = scale.Cuts is [_, ..] && scale.Cuts[0] < 1 && scale.Cuts[^1] <= LargestFraction;
        return hasCutsBelowOne && UpperDecile(sizes) > LargestFraction;
    }

    /// <summary>Whether a calculator in percent is given a column of bare fractions, such as 0.9.</summary>
    private static bool AreFractionsForPercent(Column column, NumberCell[] cells, NumberScale scale)
    {
        const double LargestOfWideScale = 50;
        var takesWidePercentages = TakesPercent(scale) && scale.LargestFitted >= LargestOfWideScale;
        if (!takesWidePercentages)
        {
            return false;
        }

        var sizes = Sizes(column, cells, counts: _ => true);
        return sizes.Count >= RowsToShowScale && sizes[0] < 1 && sizes[^1] <= 1;
    }

    private static bool TakesPercent(NumberScale scale) =>
        Units.Read(scale.Unit.AsSpan().Trim(), isSetApart: true) == Percent;

    /// <summary>The rows' absolute values in ascending order, without zeros, which show no scale.</summary>
    private static List<double> Sizes(Column column, NumberCell[] cells, Func<string, bool> counts)
    {
        // A percentage among bare numbers has no value in the cells, and still shows the scale.
        double SizeOf(string cell, int code) =>
            cells[code].Problem is null ? cells[code].Value : WrittenNumber.Read(cell).WithPoint;

        var byCode = column.Values.Select((cell, code) => counts(cell) ? Math.Abs(SizeOf(cell, code)) : 0).ToList();
        return [.. column.Codes.Select(code => byCode[code]).Where(size => size > 0).Order()];
    }

    private static double UpperDecile(List<double> ascending) => ascending[(int)(0.9 * ascending.Count)];

    private static bool IsPercentage(string cell) => cell.EndsWith('%') && WrittenNumber.Read(cell).IsNumber;

    private static string AsStored(string cell)
    {
        var percentage = IsPercentage(cell) ? WrittenNumber.Read(cell).WithPoint : double.NaN;
        return double.IsNaN(percentage) ? cell : SheetCells.SpelledNumber(Rounded(percentage / 100));
    }

    private static NumberCell[] StoredNumbers(
        Column column,
        Func<string, bool> isMissing,
        FileLayout layout,
        NumberScale scale
    )
    {
        var stored = column.Respelled(cell => isMissing(cell) ? "" : AsStored(cell));
        return Numbers.Parse(stored, isMissing: cell => cell.Length == 0, layout, scale.Unit);
    }

    private static NumberCell AsFraction(NumberCell cell) => cell with { Value = Rounded(cell.Value / 100) };

    /// <summary>A cell that has lost its format holds 0.9 for 90%.</summary>
    private static NumberCell[] WithoutBareFractions(Column column, NumberCell[] cells) =>
        RefusedWhere(
            column,
            cells,
            (text, value) => !IsPercentage(text) && value is > 0 and <= 1,
            "stands among percentages without being one, so it could be a fraction. "
                + "Give all of the column's cells the same format."
        );

    private static NumberCell[] Refused(Column column, NumberCell[] cells, NumberScale scale)
    {
        var largest = scale.LargestFitted?.ToString("G3", CultureInfo.InvariantCulture);
        return RefusedWhere(
            column,
            cells,
            (_, value) => Math.Abs(value) > 0,
            $"may be on another scale than the calculator, which was fitted to values up to {largest}. "
                + "Give plain numbers on that scale: 90% is 0.9 as a fraction, and 90 in percent."
        );
    }

    private static NumberCell[] RefusedWhere(
        Column column,
        NumberCell[] cells,
        Func<string, double, bool> isDoubtful,
        string reason
    )
    {
        NumberCell Checked(NumberCell cell, string text) =>
            isDoubtful(text, cell.Value) ? NumberCell.Unreadable(text, reason) : cell;

        return [.. cells.Zip(column.Values, Checked)];
    }
}
