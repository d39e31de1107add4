using System.Globalization;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace PredictionWeb.Import;

/// <summary>Spells a sheet's numbers, percentages and dates so that they cannot be misread.</summary>
internal static partial class SheetCells
{
    /// <param name="dateShift">The days by which the library's dates are too early.</param>
    public static string Spelled(IExcelDataReader workbook, int cell, int dateShift)
    {
        var value = workbook.GetValue(cell);
        if (value is double or int && ShowsPercent(workbook.GetNumberFormatString(cell)))
        {
            var fraction = Convert.ToDouble(value, CultureInfo.InvariantCulture);
            return SpelledNumber(Percentages.Rounded(100 * fraction)) + "%";
        }

        return value switch
        {
            DateTime date => SpelledDate(date, dateShift),
            bool truth => truth ? "TRUE" : "FALSE",
            double number => SpelledNumber(number),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
    }

    // A further zero keeps the number 1.234 apart from the text "1.234", which may be in thousands.
    public static string SpelledNumber(double number)
    {
        var text = number.ToString(CultureInfo.InvariantCulture);
        var hasThreeDecimals = text is [.., '.', _, _, _];
        return hasThreeDecimals && WrittenNumber.Read(text).IsAmbiguous ? text + "0" : text;
    }

    private static string SpelledDate(DateTime date, int dateShift)
    {
        // A cell of 0, a bare time of day and 9999-12-31 are no dates, and must not become ones.
        var isRealDate = date.Year is >= 1900 and < 9000;
        var shifted = isRealDate ? date.AddDays(dateShift) : date;
        var format = date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss";
        return shifted.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A percent sign in a format multiplies by 100, unless it is quoted or escaped.</summary>
    private static bool ShowsPercent(string? format) =>
        format is not null && format.Contains('%') && FormatLiterals().Replace(format, "").Contains('%');

    [GeneratedRegex(
        """
            "[^"]*"|\[[^\]]*\]|[\\_*].
            """
    )]
    private static partial Regex FormatLiterals();
}
