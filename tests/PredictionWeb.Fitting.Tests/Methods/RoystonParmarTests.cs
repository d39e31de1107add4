using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.RoystonParmar;

namespace PredictionWeb.Fitting.Tests.Methods;

public class RoystonParmarTests
{
    [Theory]
    [InlineData("Hazard")]
    [InlineData("Odds")]
    [InlineData("Normal")]
    public void Analytic_derivatives_match_numeric_ones(string name)
    {
        var cohort = MadeCohort.Random(4, 500).Cohort();
        var scale = Enum.Parse<SurvivalScale>(name);
        var design = new SplineDesign(
            cohort,
            Array.ConvertAll(cohort.Time, Math.Log),
            cohort.Events(),
            Design.Of(cohort, ["age", "arm"], new()),
            [-2, 0.5, 1.5, 2.6],
            [new("arm", [-2, 1, 2.6])]
        );
        Derivatives.AssertMatch(
            new SplineLikelihood(design, scale).Evaluate,
            Derivatives.Near(design.ExponentialStart(scale), 0.05)
        );
    }

    [Fact]
    public void One_degree_of_freedom_on_the_normal_scale_is_the_log_normal_fit()
    {
        var made = MadeCohort.Random(8, 300);
        var dead = made with { Rows = [.. made.Rows.Select(row => row with { Cause = 1 })] };
        var logs = dead.Rows.Select(row => Math.Log(row.Years)).ToList();
        var spread = Math.Sqrt(logs.Average(log => Math.Pow(log - logs.Average(), 2)));
        var coefficients = dead.Fit("""{"name": "m", "method": "roystonParmar", "df": 1, "scale": "normal"}""")
            .Report.Models["m"]
            .Coefficients;
        Assert.Equal(1 / spread, coefficients["log(t)"].Estimate, 1e-9);
        Assert.Equal(-logs.Average() / spread, coefficients["(intercept)"].Estimate, 1e-9);
    }

    [Fact]
    public void Df_left_out_is_the_one_with_the_least_AIC()
    {
        var made = MadeCohort.Random(9, 900, months: false);
        var (calculator, _) = made.Fit("""{"name": "m", "method": "roystonParmar", "covariates": ["arm"]}""");
        var best = Enumerable
            .Range(1, 6)
            .MinBy(df =>
                2 * df
                - 2
                    * made.Fit($$"""{"name": "m", "method": "roystonParmar", "covariates": ["arm"], "df": {{df}}}""")
                        .Report.Models["m"]
                        .LogLikelihood
            );
        Assert.Equal(best, calculator.Recipe!.Value.GetProperty("models")[0].GetProperty("df").GetInt32());
    }

    [Fact]
    public void The_restricted_mean_is_the_area_under_survival()
    {
        var made = MadeCohort.Random(6, 500);
        var single = made with { Rows = [.. made.Rows.Select(row => row with { Cause = Math.Min(row.Cause, 1) })] };
        var (calculator, _) = single.Fit(
            """{"name": "m", "method": "roystonParmar", "covariates": ["arm"], "df": 3}"""
        );
        var curves = Predictor
            .Predict(calculator, MadeCohort.Patient(calculator, 60, 1), Times.Divide(0, 8, 800))
            .Models["m"]
            .Curves;
        var survival = curves["survival"].Estimate;
        Assert.Equal(0.01 * (survival.Sum() - (survival[0] + survival[^1]) / 2), curves["rmst"].Estimate[^1], 1e-5);
    }

    [Fact]
    public void A_covariate_that_separates_the_events_is_refused_by_name()
    {
        var made = MadeCohort.Random(1, 300);
        var separated = made with { Rows = [.. made.Rows.Select(row => row with { Age = row.Cause > 0 ? 70 : 50 })] };
        var refusal = Assert.Throws<RefusalException>(() =>
            separated.Fit("""{"name": "outlook", "method": "roystonParmar", "covariates": ["age"], "df": 2}""")
        );
        Assert.All(["'outlook'", "separates them", "'age'"], word => Assert.Contains(word, refusal.Message));
    }
}
