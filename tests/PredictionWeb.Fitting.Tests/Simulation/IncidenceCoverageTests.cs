using MathNet.Numerics.Integration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Fitting.TwoTimeScales;
using PredictionWeb.Inference.Predictions;
using Xunit.Abstractions;

namespace PredictionWeb.Fitting.Tests.Simulation;

/// <summary>
/// Two causes with Gompertz hazards that rise with age, in 1,000 patients censored evenly over 20 years.
/// </summary>
public class IncidenceCoverageTests(ITestOutputHelper output)
{
    private const int Repeats = 300;

    private static readonly string[] Causes = ["cancer", "other"];
    private static readonly (int Cause, double Age, double Time)[] Cells =
    [
        .. from cause in new[] { 0, 1 }
        from age in new[] { 57.5, 72.5 }
        from time in new[] { 2.0, 5, 10 }
        select (cause, age, time),
    ];

    [Fact]
    public void Royston_Parmar_by_cause() =>
        AssertCover(
            new RoystonParmarOptions
            {
                Name = "m",
                Covariates = ["age"],
                Df = 3,
                ByCause = true,
            }
        );

    [Fact]
    public void Two_time_scales() =>
        AssertCover(
            new TwoTimeScalesOptions
            {
                Name = "m",
                AgeAxis = new(50, 80, 2, 3),
                TimeAxis = new(0, 12, 1, 3),
            }
        );

    private static Gompertz[] Hazards(double age) =>
        [new(0.06 * Math.Exp(0.01 * (age - 65)), -0.08), new(0.03 * Math.Exp(0.06 * (age - 65)), 0.06)];

    private static double Truth(int cause, double age, double time)
    {
        var hazards = Hazards(age);
        return GaussLegendreRule.Integrate(
            t =>
                hazards[cause].Rate
                * Math.Exp(hazards[cause].Shape * t)
                * hazards[0].Survival(t)
                * hazards[1].Survival(t),
            0,
            time,
            32
        );
    }

    private void AssertCover(ModelOptions options)
    {
        var population = new Population(["age"], Causes, random =>
        {
            var age = 50 + 30 * random.NextDouble();
            return ([age], Hazards(age).Select((hazard, cause) => (hazard.Draw(random), cause + 1)).Min());
        });
        Estimand[] estimands =
        [
            .. Cells.Select(cell => new Estimand(
                $"{Causes[cell.Cause]} by {cell.Time} years from age {cell.Age}",
                Truth(cell.Cause, cell.Age, cell.Time)
            )),
        ];
        var report = Simulator.Run([new("incidence", estimands, (random, context) =>
                {
                    var cohort = population.Sample(random, 1000, 20);
                    var model = options.Fit(cohort, context).Model;
                    return Cells.Zip(estimands, (cell, estimand) =>
                        Attempt.Of(
                            model.Predict(new(cohort.Covariates, [cell.Age]), [cell.Time], [])[
                                CurveId.Cif(Causes[cell.Cause]).Name
                            ],
                            0,
                            estimand.Truth!.Value
                        )
                    );
                })], Repeats, 1, FitContext.Default);
        foreach (var row in report.Rows)
        {
            output.WriteLine(
                $"{row.Quantity}: truth {row.Truth:0.000}, bias {row.Bias:0.0000}, " + $"coverage {row.Coverage:0.000}"
            );
        }

        Assert.Empty(report.Notices);
        SimulationTests.AssertCover(report.Rows, 0.9);
    }
}
