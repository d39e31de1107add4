using CsCheck;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Inference;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Methods;

public class DynamicRmtlTests
{
    // Year 2: the event leaves first, so 1 of 5 is censored and G = 4/5. Year 3: 1 of 3 is censored, and G = 8/15.
    private static readonly MadeCohort Tied = new([
        (1, 1, 50, 0),
        (2, 0, 51, 1),
        (2, 1, 52, 0),
        (3, 2, 53, 1),
        (3, 0, 54, 0),
        (4, 1, 55, 1),
        (5, 0, 56, 0),
    ]);

    [Theory]
    [InlineData(2, new[] { 1, 1, 1, 1, 1, 1, 1.0 })]
    [InlineData(3, new[] { 1, 0, 1, 1.25, 1.25, 1.25, 1.25 })]
    [InlineData(4.5, new[] { 1, 0, 1, 1.25, 0, 1.875, 1.875 })]
    public void Weights_of_a_tied_cohort_are_those_worked_by_hand(double horizon, double[] expected)
    {
        var cohort = Tied.Cohort();
        var weights = new CensoringWeights(cohort, Stratum.Split(cohort, [], new()));
        var written = new double[cohort.Count];
        weights.Write(weights.At(horizon), 0, written);
        Assert.Equal(
            expected,
            written.Zip(cohort.Row).OrderBy(pair => pair.Second).Select(pair => Math.Round(pair.First, 12))
        );
    }

    [Fact]
    public void Time_lost_in_the_tied_cohort_is_that_worked_by_hand()
    {
        var (_, report) = Tied.Fit("""{"name": "m", "method": "dynamicRmtl", "cause": "cancer", "horizons": [4.5]}""");
        Assert.Equal((3.5 + 2.5 + 1.875 * 0.5) / 7, report.Models["m"].Coefficients["(intercept)"].Estimate, 1e-12);
    }

    [Fact]
    public void An_intercept_only_model_is_the_area_under_the_Aalen_Johansen_curve()
    {
        var links = Gen.Bool.Select(isLog => isLog ? "log" : "identity");
        var cases = Gen.Select(Gen.Int[1, 100_000], Gen.Int[24, 110], links);
        Seeded.ForAll(cases, seed: 1, cases: 40, sample =>
        {
            var (seed, months, link) = sample;
            var made = MadeCohort.Random(seed, 250);
            var cohort = made.Cohort();
            double[] monthStarts = [.. Enumerable.Range(0, months).Select(month => month / 12.0)];
            var incidence = AalenJohansen.Incidence(cohort.Time, cohort.Cause, 2, monthStarts)[0];
            var area = incidence.Estimate.Sum() / 12;

            var model = FormattableString.Invariant(
                $$"""
                {
                  "name": "m", "method": "dynamicRmtl", "cause": "cancer",
                  "horizons": [{{months / 12.0:R}}], "link": "{{link}}"
                }
                """
            );
            var calculator = made.Fit(model).Calculator;
            var prediction = Predictor.Predict(calculator, MadeCohort.Patient(calculator, 60, 0));
            Assert.Equal(area, prediction.Models["m"].Curves["rmtl.cancer"].Estimate.Single(), 1e-10);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_equation_is_the_gradient_of_its_quasi_likelihood(bool log)
    {
        var cohort = MadeCohort.Random(3, 600).Cohort();
        var weights = new CensoringWeights(cohort, Stratum.Split(cohort, ["arm"], new()));
        var equation = new RmtlEquation(
            cohort,
            1,
            Design.Of(cohort, ["age", "arm"], new()),
            weights,
            [2, 4, 6, 8],
            2,
            log ? RmtlLink.Log : RmtlLink.Identity
        );
        Derivatives.AssertMatch(equation.Evaluate, Derivatives.Near(new double[9], 0.4));
    }

    [Fact]
    public void Censoring_that_depends_on_a_covariate_gets_a_notice_until_it_is_a_stratum()
    {
        var even = MadeCohort.Random(5, 1500);
        var uneven = even with
        {
            Rows =
            [
                .. even.Rows.Select(
                    (row, i) => row.Arm == 1 && i % 2 == 0 && row.Years > 1.5 ? (1.5, 0, row.Age, 1) : row
                ),
            ],
        };
        static IEnumerable<string> Notices(MadeCohort cohort, string strata) =>
            cohort
                .Fit(
                    $$"""
                    {"name": "m", "method": "dynamicRmtl", "cause": "cancer", "covariates": ["age", "arm"], "horizons": [2, 4, 6], "censoringStrata": [{{strata}}]}
                    """
                )
                .Report.Notices.Where(notice => notice.Code == Notice.CensoringDependsOnCovariate)
                .Select(notice => notice.Message);
        Assert.Empty(Notices(even, ""));
        Assert.Contains("'arm'", Assert.Single(Notices(uneven, "")));
        Assert.Empty(Notices(uneven, "\"arm\""));
    }

    [Fact]
    public void A_number_with_many_values_is_a_stratum_in_thirds()
    {
        static string[] Strata(Func<int, double> age) =>
            [
                .. Stratum
                    .Split(
                        new MadeCohort([.. Enumerable.Range(0, 61).Select(i => (1.0, 1, age(i), 0))]).Cohort(),
                        ["age"],
                        new()
                    )
                    .Select(stratum => $"{stratum.Name}: {stratum.Positions.Length}"),
            ];
        Assert.Equal(["age=<20: 20", "age=20 to <40: 20", "age=>=40: 21"], Strata(i => i));
        Assert.Equal(["age=<1: 46", "age=>=1: 15"], Strata(i => Math.Max(i - 45, 0)));
        Assert.Equal(["age=0: 31", "age=1: 30"], Strata(i => i % 2));
    }

    [Fact]
    public void A_horizon_past_one_stratum_is_refused_with_the_last_usable_one()
    {
        var made = MadeCohort.Random(5, 400);
        var shorter = made with
        {
            Rows = [.. made.Rows.Select(row => row.Arm == 1 && row.Years > 5 ? (5, 0, row.Age, 1) : row)],
        };
        var refusal = Assert.Throws<RefusalException>(() =>
            shorter.Fit(
                """{"name": "m", "method": "dynamicRmtl", "cause": "cancer", "horizons": [3, 4, 5, 6], "censoringStrata": ["arm"]}"""
            )
        );
        Assert.Contains("'arm=1' was followed to the horizon 6", refusal.Message);
        Assert.Contains("last usable horizon is 5", refusal.Message);
    }
}
