using System.Globalization;
using System.Text;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Tests;

namespace PredictionWeb.Fitting.Tests.Methods;

/// <summary>
/// Cohorts that are short, coarse, thin at one end or grouped in age, mostly under the default options.
/// </summary>
public class AwkwardCohortTests
{
    private const string Landmark = """{"name": "m", "method": "landmark"}""";

    private static readonly MadeCohort Usual = MadeCohort.Random(4, 800, months: false);

    /// <summary>A death every tenth of a year up to year 3, then none until year 4.01.</summary>
    private static readonly MadeCohort WithGap = new([
        .. Enumerable.Range(1, 90).Select(i => (i <= 30 ? i / 10.0 : 0.91 + i / 10.0, 1, 60.0, i % 2)),
    ]);

    [Fact]
    public void The_default_window_shrinks_only_when_nobody_was_followed_through_it()
    {
        var brief = Timed(years => years / 8).Fit(Landmark).Calculator;
        var usual = Usual.Fit(Landmark).Calculator;
        Assert.Equal(
            [0.5, 5],
            new[] { brief, usual }.Select(calculator => ((LandmarkModel)calculator.Models[0]).Window)
        );
        Assert.Equal(0.5, brief.Recipe!.Value.GetProperty("models")[0].GetProperty("window").GetDouble());
        Assert.Contains(brief.Notices, notice => notice.Code == Notice.WindowShortened);
        Assert.DoesNotContain(usual.Notices, notice => notice.Code == Notice.WindowShortened);
    }

    [Fact]
    public void Default_landmarks_end_while_their_windows_still_hold_five_events()
    {
        var cured = new MadeCohort([.. WithGap.Rows.Select(row => row with { Cause = row.Years > 3 ? 0 : 1 })]);
        Assert.Equal(
            2.4,
            cured.Fit("""{"name": "m", "method": "landmark", "window": 1.5}""").Calculator.Models[0].Range.To
        );
    }

    [Theory]
    [InlineData("[0, 0.9, 1.8, 2.7, 3.5]", "starts at 3 years. End")]
    [InlineData("[3, 3.5]", "starts at 3 years. Widen")]
    public void A_window_without_events_is_refused_even_between_the_landmarks(string landmarks, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<RefusalException>(() =>
                    WithGap.Fit($$"""{"name": "m", "method": "landmark", "window": 1, "landmarks": {{landmarks}}}""")
                )
                .Message
        );

    [Fact]
    public void Follow_up_in_whole_years_gets_a_notice_and_in_months_none()
    {
        const string model = """{"name": "m", "method": "roystonParmar", "df": 2}""";
        Assert.Contains(Timed(years => Math.Ceiling(years / 2)).Fit(model).Report.Notices, notice =>
            notice.Code == Notice.CoarseTimes
        );
        Assert.DoesNotContain(MadeCohort.Random(4, 800).Fit(model).Report.Notices, notice =>
            notice.Code == Notice.CoarseTimes
        );
    }

    [Fact]
    public void Horizons_that_the_curve_cannot_follow_get_a_notice_or_by_default_are_dropped()
    {
        const string model = """{"name": "m", "method": "dynamicRmtl", "cause": "cancer", "link": "log"}""";
        var steep = new MadeCohort([
            .. Usual.Rows.Select(row => row with { Years = row.Years * row.Years / 10, Cause = 1 }),
        ]);
        var given = steep.Fit(model.Replace("}", """, "horizons": [0.5, 2, 4, 6, 8, 10, 12]}"""));
        var lost = Prose.Years(steep.Rows.Average(row => Math.Max(0.5 - row.Years, 0)));
        Assert.Contains(
            $"lost {lost} on average",
            Assert.Single(given.Report.Notices, notice => notice.Code == Notice.PoorFit).Message
        );

        var (calculator, report) = steep.Fit(model);
        var curve = Predictor.Predict(calculator, MadeCohort.Patient(calculator, 60, 0)).Models["m"].Curves[
            "rmtl.cancer"
        ];
        Assert.Empty(report.Notices);
        Assert.Equal(
            steep.Rows.Average(row => Math.Max(curve.Times[0] - row.Years, 0)),
            curve.Estimate[0],
            0.05 * curve.Times[0]
        );
    }

    [Fact]
    public void An_open_age_group_with_a_thin_tail_gives_nearly_the_survival_of_the_true_ages()
    {
        var exact = new MadeCohort([
            .. File.ReadLines(Repository.Cohort("flchain.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(cells =>
                    (
                        double.Parse(cells[2], CultureInfo.InvariantCulture) / 365.25,
                        cells[3] == "alive" ? 0 : 1,
                        double.Parse(cells[0], CultureInfo.InvariantCulture),
                        0
                    )
                ),
        ]);
        static Prediction At90(MadeCohort made)
        {
            var (calculator, _) = made.Fit(
                """
                {"name": "m", "method": "twoTimeScales", "outcome": {
                  "time": {"columns": ["time"], "unit": "years"}, "censored": {"cause": ["0"]}, "causes": [{"name": "death", "when": {"cause": ["1"]}}]}}
                """
            );
            return Predictor.Predict(calculator, MadeCohort.Patient(calculator, 90, 0), [5]);
        }

        var open = At90(exact with { OpenFrom = 85 });
        Assert.Equal(
            At90(exact).Models["m"].Curves["survival"].Estimate[0],
            open.Models["m"].Curves["survival"].Estimate[0],
            0.05
        );
        Assert.Contains(open.Notices, notice =>
            notice.Message.Contains("one group for everyone from 85 up", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("Days", true)]
    [InlineData("status", true)]
    [InlineData("site", false)]
    public void A_column_that_gives_the_outcome_cannot_be_a_covariate(string column, bool refused)
    {
        var failure = Record.Exception(() =>
            Recipe.Read(
                Encoding.UTF8.GetBytes(
                    $$$"""
                    {
                      "outcome": {
                        "time": {"columns": ["days"], "unit": "days"}, "censored": {"status": ["0"]},
                        "causes": [{"name": "death", "when": {"status": ["1"], "site": ["1", "2"]}}]
                      },
                      "covariates": [{"name": "x", "type": "number", "column": "{{{column}}}"}],
                      "models": [{"name": "m", "method": "dynamicRmtl", "covariates": ["x"]}]
                    }
                    """
                )
            )
        );
        Assert.Equal(
            refused ? "models[0].covariates" : null,
            failure is RefusalException refusal ? refusal.Field : failure?.Message
        );
    }

    private static MadeCohort Timed(Func<double, double> change) =>
        new([.. Usual.Rows.Select(row => row with { Years = change(row.Years) })]);
}
