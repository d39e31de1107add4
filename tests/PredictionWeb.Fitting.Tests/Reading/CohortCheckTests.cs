using System.Text;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import.Tests;
using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.Reading;

/// <summary>What would break a fit is named, with its remedy, by every method.</summary>
public class CohortCheckTests
{
    private const string TimeLost = """ "method": "dynamicRmtl", "cause": "cancer", "horizons": [3, 5, 7] """;
    private const string LogTimeLost = TimeLost + """, "link": "log" """;
    private const string Landmark = """ "method": "landmark", "landmarks": [0, 1, 2] """;
    private const string Spline = """ "method": "roystonParmar", "df": 2, "byCause": true """;
    private const string Surface = """ "method": "twoTimeScales", "log10Rho": [3, 3] """;

    private static readonly Row[] Rows =
    [
        .. Enumerable
            .Range(0, 600)
            .Select(id => new Row(
                id,
                Age: 45 + (id * 37 % 31),
                Days: 30 + (id * 613 % 3607),
                Outcome: (id % 7) switch
                {
                    < 2 => "cancer",
                    2 => "other",
                    _ => "alive",
                }
            )),
    ];

    public static TheoryData<string> Methods => [TimeLost, LogTimeLost, Landmark, Spline, Surface];

    public static TheoryData<string> RatioMethods => [LogTimeLost, Landmark, Spline, Surface];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_sound_cohort_is_fitted_without_a_notice(string method) =>
        Assert.Empty(Fit(method, row => row.Id % 5, row => row.Id % 2 == 0 ? "a" : "b").Report.Notices);

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_constant_column_is_named(string method)
    {
        Refuses(() => Fit(method, x: _ => 7), "'x' is '7' for every patient", "Remove it");
        Refuses(() => Fit(method, arm: _ => "a"), "'arm' is 'a' for every patient", "Remove it");
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Collinear_columns_are_named(string method) =>
        Refuses(() => Fit(method, x: row => 3 + (2 * (row.Id % 2))), "'arm=b' is collinear with 'x'", "Remove one");

    [Fact]
    public void A_covariate_that_repeats_the_age_of_a_surface_is_named() =>
        Refuses(() => Fit(Surface, x: row => 2020 - row.Age), "'x'", "collinear", "'age'", "Remove");

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_level_without_patients_is_named(string method) =>
        Refuses(() => Fit(method, levels: "\"a\", \"b\", \"c\""), "No patient used has 'arm' = 'c'", "'levels'");

    [Theory]
    [MemberData(nameof(RatioMethods))]
    public void A_level_without_events_is_named(string method) =>
        Refuses(() => Fit(method, arm: Spared), "There are no events", "'arm' = 'b'", "'recode'");

    [Fact]
    public void A_level_without_events_only_weakens_a_difference_in_time_lost() =>
        Assert.Contains(Fit(TimeLost, arm: Spared).Report.Notices, notice =>
            notice.Code == Notice.FewEvents && notice.Message.Contains("'arm' = 'b'")
        );

    [Theory]
    [InlineData(TimeLost)]
    [InlineData(LogTimeLost)]
    [InlineData(Spline)]
    [InlineData(Surface)]
    public void A_cause_without_events_is_named(string method) =>
        Refuses(
            () => Fit(method, rows: Rows.Where(row => row.Outcome != "cancer")),
            "There are no events of 'cancer'",
            "Check the outcome's rules"
        );

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_cohort_without_events_is_refused(string method) =>
        Refuses(
            () => Fit(method, rows: Rows.Where(row => row.Outcome == "alive")),
            "There are no events",
            "Check the outcome's rules"
        );

    [Theory]
    [MemberData(nameof(RatioMethods))]
    public void Separation_is_named(string method)
    {
        Refuses(
            () => Fit(method, x: row => Spared(row) == "b" ? 1 + (row.Id % 5) : 0),
            "'x' = '0', its lowest",
            "separates",
            "Remove it"
        );
        Refuses(
            () => Fit(method, x: row => row.Outcome == "alive" ? 0 : 1),
            "'x' = '1', its highest",
            "separates",
            "Remove it"
        );
    }

    [Theory]
    [MemberData(nameof(RatioMethods))]
    public void Separation_by_two_covariates_together_names_one_of_them(string method) =>
        Assert.Matches(
            "pin down '(x|arm=b)[':].*separate.*Remove that covariate",
            Assert
                .Throws<RefusalException>(() => Fit(method, x: row => (row.Outcome == "alive" ? 0 : 1) + (row.Id % 2)))
                .Message
        );

    [Theory]
    [InlineData(
        """ "method": "dynamicRmtl", "cause": "cancer", "horizons": [3, 5, 12] """,
        "horizon 12",
        "The last usable horizon is 5"
    )]
    [InlineData(""" "method": "landmark", "landmarks": [0, 3, 6] """, "landmark 6", "End the 'landmarks' earlier")]
    [InlineData(""" "method": "landmark", "window": 12 """, "window of 12 years", "shorten the 'window'")]
    public void A_time_past_follow_up_is_named(string method, string what, string remedy) =>
        Refuses(() => Fit(method), what, "9.9", remedy);

    [Fact]
    public void A_surface_whose_axis_runs_past_follow_up_answers_only_within_it() =>
        Assert.Equal(
            Rows.Max(row => row.Days) / 365.25,
            Fit(Surface + """, "timeAxis": {"to": 30} """).Calculator.Models[0].Range.To,
            1e-9
        );

    [Theory]
    [MemberData(nameof(Methods))]
    public void Too_few_events_are_refused_and_few_get_a_notice(string method)
    {
        Refuses(() => Fit(method, rows: WithEvents(each: 3)), "too few events", "parameters", "Use fewer covariates");
        Assert.Contains(Fit(method, rows: WithEvents(each: 30)).Report.Notices, notice =>
            notice.Code == Notice.FewEvents && notice.Message.Contains("There are only")
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_bad_cell_is_named_by_column_line_and_value(string method)
    {
        Refuses(
            () => Fit(method, x: row => row.Id == 40 ? "6o" : row.Id % 5),
            "Column 'x', line 42",
            "6o",
            "'missing'"
        );
        Refuses(
            () => Fit(method, arm: row => row.Id == 40 ? "c" : "a"),
            "Column 'arm', line 42",
            "'c' is not a level",
            "'recode'"
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Too_many_design_columns_are_refused_before_any_is_built(string method)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var many = Enumerable.Repeat(Rows, 40).SelectMany(rows => rows);

        Refuses(
            () => Fit(method, arm: row => $"L{row.Id}", levels: null, rows: many),
            "600 design columns, 599 of them for 'arm'",
            "Limits__MaxDesignColumns"
        );

        // The columns alone would take 115 MB.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 30 << 20);
    }

    [Theory]
    [InlineData(""" "method": "twoTimeScales", "timeAxis": {"step": 1e-7} """, "MaxBins")]
    [InlineData(""" "method": "twoTimeScales", "ageAxis": {"step": 1e-300} """, "MaxBins")]
    [InlineData(""" "method": "dynamicRmtl", "cause": "cancer", "censoringStrata": ["arm"] """, "MaxStrata")]
    public void A_limit_that_depends_on_the_data_refuses_in_little_memory(string method, string setting)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();

        Refuses(() => Fit(method, arm: row => $"L{row.Id % 51}", levels: null), "PREDICTIONWEB_Limits__" + setting);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }

    private static string Spared(Row row) => row.Outcome == "alive" && row.Id % 2 == 0 ? "b" : "a";

    private static IEnumerable<Row> WithEvents(int each) =>
        Rows.GroupBy(row => row.Outcome)
            .SelectMany(same => same.Key == "alive" ? same : same.Where(row => row.Days < 2500).Take(each));

    private static void Refuses(Action fit, params string[] words)
    {
        var message = Assert.Throws<RefusalException>(fit).Message;
        Assert.All(words, word => Assert.True(message.Contains(word), $"No \"{word}\" in: {message}"));
    }

    private static FitResult Fit(
        string method,
        Func<Row, object>? x = null,
        Func<Row, string>? arm = null,
        string? levels = "\"a\", \"b\"",
        IEnumerable<Row>? rows = null
    )
    {
        var lines = (rows ?? Rows).Select(row =>
            $"{row.Age},{row.Days},{row.Outcome},{x?.Invoke(row) ?? row.Id % 5},"
            + $"{arm?.Invoke(row) ?? (row.Id % 2 == 0 ? "a" : "b")}\n"
        );
        var recipe = Recipe.Read(
            Encoding.UTF8.GetBytes(
                $$"""
                {
                  "outcome": {
                    "time": { "columns": ["days"], "unit": "days" },
                    "causes": [{ "name": "cancer", "when": { "outcome": ["cancer"] } }, { "name": "other",
                     "when": { "outcome": ["other"] } }],
                    "censored": { "outcome": ["alive"] }
                  },
                  "covariates": [
                    { "name": "age", "type": "number" }, { "name": "x", "type": "number" },
                    { "name": "arm", "type": "category", "levels": {{(levels is null ? "null" : $"[{levels}]")}} }
                  ],
                  "models": [{ "name": "m", "covariates": ["x", "arm"], {{method}} }]
                }
                """
            )
        );
        return CalculatorFitter.Fit(
            TestFiles.Read("age,days,outcome,x,arm\n" + string.Concat(lines)),
            recipe,
            "test",
            FitContext.Default
        );
    }

    private sealed record Row(int Id, int Age, int Days, string Outcome);
}
