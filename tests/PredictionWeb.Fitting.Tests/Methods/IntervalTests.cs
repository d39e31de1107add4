using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.RoystonParmar;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.Tests.Methods;

public class IntervalTests
{
    private static double[][] Blocks(Model model) =>
        model switch
        {
            DynamicRmtlModel rmtl => [rmtl.Coefficients.Values],
            LandmarkModel landmark => [.. landmark.Parts().Select(part => part.Coefficients.Values)],
            RoystonParmarModel spline => [.. spline.Fits.Select(fit => fit.Coefficients.Values)],
            _ => [.. ((TwoTimeScalesModel)model).Strata[0].Causes.Select(surface => surface.Coefficients.Values)],
        };

    [Fact]
    public void The_gradients_behind_every_interval_match_numeric_ones()
    {
        var (calculator, _) = MadeCohort.Random(31, 800).Fit(MadeCohort.AllMethods);
        var patient = MadeCohort.Patient(calculator, 70, 1);
        foreach (var model in calculator.Models)
        {
            var curves = model.Evaluate(patient, [4], gradients: true, []);
            foreach (var (block, values) in Blocks(model).Index())
            {
                for (var k = 0; k < values.Length; k++)
                {
                    double[] Moved(double step)
                    {
                        var kept = values[k];
                        values[k] += step;
                        double[] moved =
                        [
                            .. model.Evaluate(patient, [4], gradients: false, []).Select(curve => curve.Values[0]),
                        ];
                        values[k] = kept;
                        return moved;
                    }

                    var above = Moved(1e-7);
                    var below = Moved(-1e-7);
                    foreach (var (index, curve) in curves.Index())
                    {
                        var numeric = (above[index] - below[index]) / 2e-7;
                        var analytic = curve.Gradients![0][block]?[k] ?? 0;
                        Assert.Equal(numeric, analytic, 1e-4 * (1 + Math.Abs(numeric)));
                    }
                }
            }
        }
    }

    [Fact]
    public void A_difference_between_two_patients_has_the_standard_error_of_their_contrast()
    {
        var (calculator, report) = MadeCohort
            .Random(32, 800)
            .Fit(
                """{"name": "m", "method": "dynamicRmtl", "cause": "cancer", "covariates": ["age", "arm"], "horizons": [8]}"""
            );
        var difference = Predictor.Difference(
            calculator.Models[0],
            "rmtl.cancer",
            MadeCohort.Patient(calculator, 60, 0),
            MadeCohort.Patient(calculator, 60, 1),
            [8]
        )!;
        var arm = report.Models["m"].Coefficients["arm=1"];
        Assert.Equal(arm.Estimate, difference.Estimate[0], 1e-12);
        Assert.Equal(arm.Se!.Value, difference.Se![0], 1e-12);
    }
}
