using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class NumberTests
{
    [Theory]
    [InlineData("0059|+3|\u22122|.5|1e+05|2,5E-1|'7", 59, 3, -2, 0.5, 1e5, 0.25, 7)]
    [InlineData("７４．５", 74.5)]
    [InlineData("74,5|1,234", 74.5, 1.234)]
    [InlineData("74.5|1,234", 74.5, 1234)]
    [InlineData("1.234,5|2.000", 1234.5, 2000)]
    [InlineData("1,234,567|1,234", 1234567, 1234)]
    [InlineData("1 234,5|1\u00A0799|1'799", 1234.5, 1799, 1799)]
    [InlineData("0,125|1,250", 0.125, 1.25)]
    [InlineData("6.044|4.020", 6.044, 4.02)]
    [InlineData("01 year|62 years|63 Yrs|64y|65", 1, 62, 63, 64, 65)]
    [InlineData("12%|7.5 %", 12, 7.5)]
    [InlineData("4.1 ng/mL|7 ng/ml", 4.1, 7)]
    [InlineData("NA|.a|999", double.NaN, double.NaN, 999)]
    public void Reads_a_column(string cells, params object[] values)
    {
        var expected = values.Select(Convert.ToDouble);
        var numbers = Parse("x", cells);

        Assert.Equal(expected, numbers.Select(number => number.Value));
        Assert.All(numbers, number => Assert.Null(number.Problem));
    }

    [Theory]
    [InlineData("61|6o", "not a number")]
    [InlineData("61|3a", "not a number")]
    [InlineData("61|1e999", "not a number")]
    [InlineData("61|Infinity", "not a number")]
    [InlineData("61|1.2.3", "not a number")]
    [InlineData("61|12 34", "not a number")]
    [InlineData("61|2019-03-27", "not a number")]
    [InlineData("61|50-54", "range")]
    [InlineData("61|<5", "range")]
    [InlineData("61|>89", "range")]
    [InlineData("85|1,234", "could be 1234 or 1.234")]
    [InlineData("850|1.799", "could be 1.799 or 1799")]
    [InlineData("1.5|2,5|1,234", "could be")]
    [InlineData("62 years|63 years|7 months", "other values of the column are in years")]
    [InlineData("62|63|7 months", "have no unit")]
    public void Never_guesses(string cells, string problem)
    {
        var last = Parse("age", cells)[^1];

        Assert.True(double.IsNaN(last.Value));
        Assert.Contains(problem, last.Problem);
        Assert.Contains(cells.Split('|')[^1], last.Problem);
    }

    [Theory]
    [InlineData("90+")]
    [InlineData(">=90")]
    [InlineData("≥ 90")]
    [InlineData("90+ years")]
    [InlineData("90 years and over")]
    public void Marks_an_open_group(string cell) =>
        Assert.Equal([new(89, false, null), new NumberCell(90, true, null)], Parse("x", "89|" + cell));

    [Fact]
    public void A_unit_that_the_name_states_may_stand_on_some_values_only()
    {
        Assert.Equal(20, Parse("size_mm", "12|15|20 mm")[2].Value);
        Assert.NotNull(Parse("size_mm", "12|15|2 cm")[2].Problem);
        Assert.Equal("months", Numbers.UnitOf(ColumnOf("time", "1 month", "7 months", "Unknown")));
    }

    [Fact]
    public void Other_columns_settle_the_decimal_mark()
    {
        Assert.Equal([1799, 85], Read("age;days\n74,5;1.799\n53;85\n").Values("days"));
        Assert.Equal([1799, 85], Read("age,days\n74.5,\"1,799\"\n53,85\n").Values("days"));
        Assert.NotNull(Read("age;days\n74;1.799\n53;85\n").NumberCells("days")[0].Problem);
    }

    [Theory]
    [InlineData(
        true,
        "",
        " ",
        "NA",
        "n/a",
        "NULL",
        ".",
        ".a",
        ".Z",
        "Unknown",
        "Blank(s)",
        "[Not Available]",
        "#N/A",
        "'--"
    )]
    [InlineData(false, "None", "No/Unknown", "0", "999", ".5", "No", "N")]
    public void Knows_missing_values(bool isMissing, params string[] cells) =>
        Assert.All(cells, cell => Assert.Equal(isMissing, IsMissing(cell)));

    [Theory]
    [InlineData(true, "1", "01")]
    [InlineData(true, "1", "1.0")]
    [InlineData(true, "1.5", "1,50")]
    [InlineData(true, "0", "-0.0")]
    [InlineData(true, "\u00A0Stage  II ", "stage ii")]
    [InlineData(true, "Âge", "a\u0302ge")]
    [InlineData(true, "İLERİ", "ileri")]
    [InlineData(true, "20–50", "20-50")]
    [InlineData(false, "1", "10")]
    [InlineData(false, "1", "1,000")]
    [InlineData(false, "1", "-1")]
    [InlineData(false, "12345678901234567890", "12345678901234567891")]
    public void Compares_cells(bool areEqual, string one, string other) =>
        Assert.Equal(areEqual, CellText.Key(one) == CellText.Key(other));

    private static NumberCell[] Parse(string name, string cells) =>
        Numbers.Parse(ColumnOf(name, cells.Split('|')), IsMissing, new FileLayout("text", "UTF-8", ','));
}
