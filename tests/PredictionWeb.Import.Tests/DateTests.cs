using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class DateTests
{
    [Theory]
    [InlineData("1992-02-27")]
    [InlineData("1992/2/27")]
    [InlineData("19920227")]
    [InlineData("27.02.1992")]
    [InlineData("27. 2. 1992")]
    [InlineData("2/27/92")]
    [InlineData("2/27/1992 1:05 PM")]
    [InlineData("1992-02-27T23:30:00.000+01:00")]
    [InlineData("1992-02-27 00:00:00 UTC")]
    [InlineData("27FEB1992")]
    [InlineData("27FEB1992:00:00:00")]
    [InlineData("27-Feb-92")]
    [InlineData("27th February 1992")]
    [InlineData("Thursday, February 27, 1992")]
    [InlineData("27 févr. 1992")]
    [InlineData("1992年2月27日")]
    public void Reads_the_usual_spellings(string cell) =>
        Assert.Equal(new DateOnly(1992, 2, 27).DayNumber, Parse(null, cell)[0][0].Value);

    [Theory]
    [InlineData("1992-02-30")]
    [InlineData("1992-02")]
    [InlineData("Feb 1992")]
    [InlineData("1992")]
    [InlineData("99/99/1992")]
    [InlineData("1900-01-01")]
    [InlineData("9999-12-31")]
    [InlineData("27/02/199")]
    [InlineData("33641")]
    public void Names_what_is_no_date(string cell) =>
        Assert.Contains($"'{cell}' is not a full", Parse(null, "1992-02-27|" + cell)[0][1].Problem);

    [Fact]
    public void Columns_pool_their_evidence()
    {
        Assert.Equal(12, Span(Parse(null, "01/02/2020", "13/02/2020")));
        Assert.Equal(42, Span(Parse(null, "01/02/2020", "02/13/2020")));
    }

    [Fact]
    public void The_recipe_settles_an_open_order()
    {
        Assert.Equal(29, Span(Parse(DateOrder.Dmy, "01/02/2020", "01/03/2020")));
        Assert.Equal(1, Span(Parse(DateOrder.Mdy, "01/02/2020", "01/03/2020")));
        Assert.Contains("dateOrder", Parse(DateOrder.Mdy, "13/02/2020")[0][0].Problem);
    }

    [Fact]
    public void Counts_of_days_serve_if_all_cells_are_such() =>
        Assert.Equal(1799, Span(Parse(null, "33641|NA", "35440")));

    [Theory]
    [InlineData("01/02/2020", "01/03/2020", "column 'date 0', line 2). Set 'dateOrder'")]
    [InlineData("13/02/2020", "02/13/2020", "two orders")]
    [InlineData("15-03-07", "18-04-21", "four digits")]
    public void Refuses_an_order_that_stays_open(string from, string to, string expected) =>
        Assert.Contains(expected, Assert.Throws<UnreadableFileException>(() => Parse(null, from, to)).Message);

    [Fact]
    public void Refuses_dates_that_a_spreadsheet_half_converted()
    {
        var cells = Enumerable.Range(1, 28).Select(day => day <= 12 ? $"2020-{day:00}-03" : $"{day}/03/2020");

        Assert.Contains(
            "swapped",
            Assert.Throws<UnreadableFileException>(() => Parse(DateOrder.Dmy, string.Join('|', cells))).Message
        );
    }

    private static double Span(NumberCell[][] days) => days[1][0].Value - days[0][0].Value;

    private static NumberCell[][] Parse(DateOrder? order, params string[] columns) =>
        Dates.Parse(
            [.. columns.Select((cells, index) => ColumnOf($"date {index}", cells.Split('|')))],
            order,
            IsMissing
        );
}
