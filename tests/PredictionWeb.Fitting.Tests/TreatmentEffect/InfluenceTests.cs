using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Fitting.Tests.TreatmentEffect;

/// <summary>
/// Each patient's influence is taken here as a numeric derivative of the whole estimator, propensity included, in that
/// patient's case weight.
/// </summary>
public class InfluenceTests
{
    private static readonly TreatedCohort Cohort = TreatedCohort.Random(1, 70, perYear: 2);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Variances_and_covariances_are_those_of_numeric_derivatives_in_the_case_weights(bool timeLost)
    {
        double[] times = [1.25, 2, 4.6, 8];
        var (arms, propensity) = Cohort.Weighted();
        var (incidence, lost, _) = Contrast.Of(arms, propensity, times);
        var contrast = timeLost ? lost : incidence;
        var found = contrast.Compare(_ => double.PositiveInfinity);
        foreach (
            var (curve, shares) in new[]
            {
                (found.Treated, new[] { 0.0, 1 }),
                (found.Control, [1, 0]),
                (found.Difference, [-1, 1]),
            }
        )
        {
            double[] Estimate(double[] cases) => Plain(cases, times, shares, timeLost);
            Assert.All(Estimate(Vectors.Filled(Cohort.Rows.Count, 1)).Zip(curve.Estimate), pair =>
                Assert.Equal(pair.First, pair.Second, 1e-10)
            );
            Assert.All(Influence(Estimate).Zip(curve.Se!), pair =>
                Assert.Equal(Math.Sqrt(Vectors.Dot(pair.First, pair.First)), pair.Second, 1e-7)
            );
        }

        var influence = Influence(cases => Plain(cases, times, [-1, 1], timeLost));
        var covariance = contrast.Covariance();
        Assert.All(from s in influence.Index() from t in influence.Index() select (s, t), pair =>
            Assert.Equal(Vectors.Dot(pair.s.Item, pair.t.Item), covariance[pair.s.Index][pair.t.Index], 1e-7)
        );
    }

    [Fact]
    public void The_critical_value_is_that_of_one_normal_multiplier_for_each_patient()
    {
        var (arms, propensity) = Cohort.Weighted();
        var band = SimultaneousBand.Of(arms, propensity, new(1, 8), 1, default);
        var influence = Influence(cases => Plain(cases, band.Times, [-1, 1], timeLost: true));
        var random = new SeededRandom(2);
        double[] maxima =
        [
            .. Enumerable
                .Range(0, 40_000)
                .Select(_ =>
                {
                    var multipliers = new double[Cohort.Rows.Count];
                    Normal.Samples(random, multipliers, 0, 1);
                    return influence
                        .Zip(band.Se, (ofPatients, se) => Math.Abs(Vectors.Dot(ofPatients, multipliers)) / se)
                        .Max();
                }),
        ];
        Assert.Equal(Quantiles.Of(maxima, 0.95)[0], band.CriticalValue, 0.05);
    }

    /// <summary>As [time][patient].</summary>
    private static double[][] Influence(Func<double[], double[]> estimate)
    {
        const double step = 1e-4;
        double[] Moved(int patient, double by) =>
            estimate(Methods.Derivatives.Moved(Vectors.Filled(Cohort.Rows.Count, 1), patient, by));
        double[][] byPatient =
        [
            .. Cohort.Rows.Select(
                (_, i) => Moved(i, step).Zip(Moved(i, -step), (up, down) => (up - down) / (2 * step)).ToArray()
            ),
        ];
        return Numerics.Matrix.Transpose(byPatient, byPatient[0].Length);
    }

    /// <summary>
    /// The estimator as it is defined, with no shortcut: the control's and the treated arm's curves, combined in the
    /// given shares.
    /// </summary>
    private static double[] Plain(double[] cases, double[] times, double[] shares, bool timeLost)
    {
        var scores = Propensities(cases);
        var result = new double[times.Length];
        foreach (var (drug, share) in shares.Index())
        {
            var arm = Cohort
                .Rows.Select(
                    (row, i) =>
                        (
                            row.Years,
                            row.Cause,
                            Weight: row.Drug != drug ? 0 : cases[i] / (drug == 1 ? scores[i] : 1 - scores[i])
                        )
                )
                .Where(row => row.Weight > 0)
                .ToList();
            var hazard = 0.0;
            foreach (var tied in arm.GroupBy(row => row.Years).OrderBy(tied => tied.Key))
            {
                var atRisk = arm.Where(row => row.Years >= tied.Key).Sum(row => row.Weight);
                var jump = Math.Exp(-hazard) * tied.Where(row => row.Cause == 1).Sum(row => row.Weight) / atRisk;
                hazard += tied.Where(row => row.Cause > 0).Sum(row => row.Weight) / atRisk;
                Vectors.Add(result, share * jump, Array.ConvertAll(times, time => time < tied.Key ? 0
                        : timeLost ? time - tied.Key
                        : 1));
            }
        }

        return result;
    }

    private static double[] Propensities(double[] cases)
    {
        var x = CreateMatrix.DenseOfRowArrays(Cohort.Rows.Select(row => new[] { 1, (row.Age - 60) / 10, row.Stage }));
        var treated = CreateVector.DenseOfEnumerable(Cohort.Rows.Select(row => (double)row.Drug));
        var weights = CreateVector.Dense(cases);
        var beta = CreateVector.Dense<double>(3);
        var p = CreateVector.Dense(cases.Length, 0.5);
        for (var iteration = 0; iteration < 8; iteration++)
        {
            var information = x.TransposeThisAndMultiply(
                x.MapIndexed((i, _, value) => value * cases[i] * p[i] * (1 - p[i]))
            );
            beta += information.Solve(x.TransposeThisAndMultiply(weights.PointwiseMultiply(treated - p)));
            p = (x * beta).Map(MathNet.Numerics.SpecialFunctions.Logistic);
        }

        return [.. p];
    }
}
