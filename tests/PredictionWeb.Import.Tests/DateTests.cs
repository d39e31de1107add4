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
    [InlineData("27021992")]
    [InlineData("2271992")]
    [InlineData("27/02/2535")]
    [InlineData("25350227")]
    [InlineData("12918528000")]
    public void Reads_the_usual_spellings(string cell) =>
        Assert.Equal(new DateOnly(1992, 2, 27).DayNumber, Parse(null, cell)[0][0].Value);

    [Theory]
    [InlineData("1992-02-30")]
    [InlineData("1992-13")]
    [InlineData("Feb-92")]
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
    [InlineData("01022020", "01032020", "Set 'dateOrder'")]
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

    [Theory]
    [InlineData("1992-02")]
    [InlineData("2/1992")]
    [InlineData("02.1992")]
    [InlineData("Feb 1992")]
    [InlineData("FEB1992")]
    [InlineData("1992m02")]
    [InlineData("199202")]
    [InlineData("021992")]
    [InlineData("19920299")]
    [InlineData("00.02.1992")]
    [InlineData("02/99/1992")]
    [InlineData("UN-FEB-1992")]
    [InlineData("2535-02")]
    public void Takes_a_missing_day_as_the_15th_and_says_so(string cell)
    {
        var dates = ReadDates(null, cell);

        Assert.Equal(new DateOnly(1992, 2, 15).DayNumber, dates.Days[0][0].Value);
        Assert.Contains(dates.Assumptions, assumption => assumption.Contains("15th"));
    }

    [Theory]
    [InlineData("29/02/2539", "Buddhist")]
    [InlineData("12918528000", "SPSS")]
    [InlineData("1992.156", "decimal years")]
    [InlineData("2271992", "seven digits")]
    [InlineData("33641", "days since")]
    public void Says_what_it_assumes(string cell, string expected) =>
        Assert.Contains(expected, Assert.Single(ReadDates(null, cell).Assumptions));

    [Fact]
    public void Keeps_the_difference_of_decimal_years() =>
        Assert.Equal(7.75 * 365.25, Span(Parse(null, "1992.25|1993", "2000|2001,5")), precision: 6);

    [Theory]
    [InlineData("1992.02|1993.1", "decimal year, or a year and a month")]
    [InlineData("200112|270292", "is not a full")]
    [InlineData("2520-03-01|2019-03-01|2018-03-01", "one era")]
    [InlineData("1.29185E+10", "is not a full")]
    public void Does_not_guess(string cells, string expected) =>
        Assert.Contains(expected, Parse(null, cells)[0][0].Problem);

    [Fact]
    public void An_unknown_day_does_not_end_follow_up_before_its_start()
    {
        var dates = ReadDates(null, "1992-02-27|1992-03-02", "1992-02|Feb 1992");

        Assert.Equal(0, dates.DaysBetween(row: 0, from: 0, to: 1));
        Assert.Equal(-16, dates.DaysBetween(row: 1, from: 0, to: 1));
    }

    [Theory]
    [InlineData("diagnosis", 30, 1992.3, 0.37, true)]
    [InlineData("diagnosis", 30, 12918528000, 86400, true)]
    [InlineData("diagnosis", 25, 1021992, 1000000, true)]
    [InlineData("diagnosis date", 3, 1992.3, 0.37, true)]
    [InlineData("diagnosis", 3, 1992.3, 0.37, false)]
    [InlineData("date", 30, 1992, 1, false)]
    [InlineData("weight", 30, 1950.3, 7.7, false)]
    [InlineData("record", 30, 12918528001, 977, false)]
    [InlineData("record", 30, 199201, 1, false)]
    [InlineData("ratio", 30, 3.1991, 0.0001, false)]
    [InlineData("days", 30, 33641, 17, false)]
    public void Numbers_are_dates_only_on_good_evidence(
        string name,
        int count,
        double first,
        double step,
        bool areDates
    )
    {
        string[] cells = [.. Enumerable.Range(0, count).Select(index => $"{first + (index * step):0.####}")];

        Assert.Equal(areDates ? count : 0, cells.Count(DateEvidence.TestFor(ColumnOf(name, cells))));
    }

    private static double Span(NumberCell[][] days) => days[1][0].Value - days[0][0].Value;

    private static NumberCell[][] Parse(DateOrder? order, params string[] columns) => ReadDates(order, columns).Days;

    private static DateColumns ReadDates(DateOrder? order, params string[] columns) =>
        Dates.Read(
            [.. columns.Select((cells, index) => ColumnOf($"date {index}", cells.Split('|')))],
            order,
            IsMissing
        );
}
