using System.Text.Json;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Fitting.Tests.Inspecting;

public class InspectorTests
{
    [Fact]
    public void Describes_each_column()
    {
        var columns = Inspector
            .Inspect(
                LookAlikes.Read(
                    """
                    age,grade,surgery,spare
                    61 years,II,1992-02-07,
                    NA,ii,1988-03-15,
                    72 years,I,1990-02-30,
                    50 years,II,,
                    55 years,.,1991-01-01,
                    """
                )
            )
            .Columns;

        Assert.Equal(
            (ColumnType.Number, 1, 50.0, 58.0, 72.0, "years"),
            (columns[0].Type, columns[0].Missing, columns[0].Min, columns[0].Median, columns[0].Max, columns[0].Unit)
        );
        Assert.Equal([new("II", 3), new ValueCount("I", 1)], columns[1].Values);
        Assert.Equal([new ValueCount(".", 1)], columns[1].MissingAs);
        Assert.Equal((ColumnType.Empty, 5), (columns[3].Type, columns[3].Missing));
    }

    [Fact]
    public void A_slip_leaves_a_column_a_number_and_is_named()
    {
        var age = Inspector.Inspect(Read("awkward/text-in-number.csv")).Columns.Single(column => column.Name == "age");

        Assert.Equal(ColumnType.Number, age.Type);
        Assert.Contains("'6o' is not a number", Assert.Single(age.Problems));
    }

    [Theory]
    [InlineData("0 1 2 5 12 34 98 99", "98 99")]
    [InlineData("0 1 0 1 9", "9")]
    [InlineData("-99 20 35 50 999", "-99 999")]
    [InlineData("30 45 60 88 90 95 97 99", "")]
    [InlineData("1 2 3 4 5 6 7 8 9", "")]
    [InlineData("5 20 120 991 992 999", "991 992 999")]
    [InlineData("-1 0 1", "")]
    [InlineData("85 999 1799 4150", "")]
    public void Points_out_likely_codes_for_unknown(string values, string codes)
    {
        var column = Inspector
            .Inspect(LookAlikes.Read("x,y\n" + string.Concat(values.Split(' ').Select(value => value + ",a\n"))))
            .Columns[0];

        Assert.Equal(codes, string.Join(' ', column.LikelyMissingCodes.Select(code => code.Value)));
        Assert.Equal(0, column.Missing);
    }

    [Fact]
    public void Warns_of_identifiers_and_never_shows_them()
    {
        var rows = Enumerable
            .Range(0, 40)
            .Select(row =>
                $"Quill{row % 9},1931-03-{1 + (row % 28):00},quill{row % 5}@example.org,{77001 + (3 * row)},"
                + $"Quill Road {row},{(row % 2 == 0 ? "tamoxifen" : "none")},{100 + (row * row)}\n"
            );
        var inspection = Inspector.Inspect(
            LookAlikes.Read("Surname,dateOfBirth,contact,Patient ID,where,drug name,days\n" + string.Concat(rows))
        );

        var json = JsonSerializer.Serialize(inspection, JsonFormat.Compact);

        Assert.StartsWith(
            "'Surname', 'dateOfBirth', 'contact', 'Patient ID' and 'where' may",
            inspection.Notices.Single(notice => notice.Code == "possible-identifiers").Message
        );
        Assert.All(new[] { "quill", "1931", "770" }, secret =>
            Assert.DoesNotContain(secret, json, StringComparison.OrdinalIgnoreCase)
        );
    }

    [Fact]
    public void Leaves_the_events_to_the_user_unless_every_status_says_dead_or_alive()
    {
        var text = File.ReadAllText(Repository.Cohort("awkward/plain.csv"));
        var inspection = Inspector.Inspect(LookAlikes.Read(text.Replace("died without recurrence", "moved")));

        Assert.Equal(
            ("outcome", "days", TimeUnit.Days),
            (inspection.StatusColumn, inspection.Recipe.Outcome.Time.Columns![0], inspection.Recipe.Outcome.Time.Unit)
        );
        Assert.Contains(inspection.Decisions, decision => decision.Contains("'died after recurrence' (152)"));
        Assert.Equal(
            ["<=20", "20-50", ">50"],
            inspection.Recipe.Covariates.Single(covariate => covariate.Name == "size").Levels!
        );
        Assert.Contains(
            "Say which status values are events",
            Assert.Throws<Inference.RefusalException>(() => Recipe.Read(inspection.Recipe.ToJson())).Message
        );
    }

    [Fact]
    public void Does_not_guess_a_unit_or_take_a_receptor_for_the_status()
    {
        var inspection = Inspector.Inspect(LookAlikes.Read("er_status,time,status\n1,12,0\n0,40,1\n1,7,1\n"));

        Assert.Equal("status", inspection.StatusColumn);
        Assert.Null(inspection.Recipe.Outcome.Time.Unit);
    }

    [Fact]
    public void Orders_two_dates_and_asks_when_day_and_month_are_open()
    {
        var time = Inspector
            .Inspect(LookAlikes.Read("seen,surgery\n1997-01-10,1992-02-07\n1999-07-26,1988-03-15\n"))
            .Recipe.Outcome.Time;

        Assert.Equal(("surgery", "seen"), (time.From, time.To!.Single()));
        Assert.Contains(Inspector.Inspect(Read("awkward/ambiguous-dates.csv")).Decisions, decision =>
            decision.Contains("dateOrder")
        );
    }

    [Theory]
    [InlineData("age,days\n")]
    [InlineData("days,Days,status\n1,2,dead\n")]
    [InlineData("x\n1e308\n-1e308\n")]
    public void Describes_even_a_table_that_cannot_be_fitted(string text)
    {
        var inspection = Inspector.Inspect(LookAlikes.Read(text));

        Assert.Contains(inspection.Decisions, decision =>
            decision.StartsWith("No column looks like follow-up", StringComparison.Ordinal)
        );
        Assert.Contains("\"causes\":[]", JsonSerializer.Serialize(inspection, JsonFormat.Compact));
    }

    private static Table Read(string cohort)
    {
        using var file = File.OpenRead(Repository.Cohort(cohort));
        return Table.Read(file, null, ImportLimits.Default);
    }
}
