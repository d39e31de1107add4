using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Columns;

/// <summary>Finds numbers, such as 999, that probably stand for an unknown value.</summary>
internal static class MissingValueCodes
{
    // A wide gap is more than this, and more than the range of the other values over the divisor.
    private const double WideGap = 2;
    private const double RangeDivisor = 3;

    // A narrower gap is enough when the code has several times the rows of the value below it.
    private const double NarrowGap = 5;
    private const int ExcessRowsFactor = 5;

    // Among this many rows, a code that lies no farther out than a real value might is expected more than once.
    private const int RowsToRepeatCode = 100;

    private static readonly double[] UsualCodes =
    [
        -9999,
        -999,
        -99,
        -9,
        -8,
        -1,
        8,
        9,
        77,
        88,
        95,
        96,
        97,
        98,
        99,
        99.9,
        777,
        888,
        988,
        989,
        990,
        991,
        992,
        993,
        994,
        995,
        996,
        997,
        998,
        999,
        999.9,
        8888,
        9998,
        9999,
        99999,
    ];

    /// <summary>The usual codes that lie apart from the other values, as indexes into the cells.</summary>
    /// <param name="ascending">The indexes of the cells that hold a number, in the order of those numbers.</param>
    /// <param name="counts">The rows of each cell.</param>
    public static IEnumerable<int> Likely(NumberCell[] cells, List<int> ascending, int[] counts)
    {
        bool IsOrdinary(int code) => cells[code].IsOpen || !UsualCodes.Contains(cells[code].Value);

        var firstOrdinary = ascending.FindIndex(IsOrdinary);
        var lastOrdinary = ascending.FindLastIndex(IsOrdinary);
        if (firstOrdinary < 0)
        {
            return [];
        }

        var low = cells[ascending[firstOrdinary]].Value;
        var high = cells[ascending[lastOrdinary]].Value;
        var isLongColumn = counts.Sum() >= RowsToRepeatCode;

        // Beside values from 0 to 1, -1 may be a real score.
        bool IsNegativeCode(int code) => cells[code].Value < 0 && low >= 0 && (cells[code].Value < -1 || high > 1);

        bool LiesApart(int code, int below)
        {
            var gap = cells[code].Value - cells[below].Value;
            var isWideGap = gap > Math.Max(WideGap, (high - low) / RangeDivisor);
            var hasExcessRows = counts[code] >= ExcessRowsFactor * counts[below];
            var mayBeLargestValue = counts[code] == 1 && isLongColumn && gap <= high - low;
            return !mayBeLargestValue && (isWideGap || (gap >= NarrowGap && hasExcessRows));
        }

        var firstApart = lastOrdinary + 1;
        while (firstApart < ascending.Count && !LiesApart(ascending[firstApart], ascending[firstApart - 1]))
        {
            firstApart++;
        }

        return ascending[..firstOrdinary].Where(IsNegativeCode).Concat(ascending[firstApart..]);
    }
}
