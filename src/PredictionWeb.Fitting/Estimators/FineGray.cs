using System.Numerics.Tensors;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Estimators;

/// <summary>
/// The proportional subdistribution hazards model of Fine and Gray (JASA 1999;94:496), with Breslow ties and their
/// sandwich variance, which allows for the estimated censoring curve. Time and memory are linear in patients.
/// </summary>
public sealed class FineGray
{
    private const double Tolerance = 1e-9;
    private const double NegligibleVariance = 1e-12;

    private readonly SubdistributionRiskSets sets;
    private readonly double[][] columns;
    private readonly double[] cases;

    private FineGray(SubdistributionRiskSets sets, double[][] columns)
    {
        this.sets = sets;
        this.columns = columns;
        cases = Array.ConvertAll(sets.IsCase, isCase => isCase ? 1.0 : 0);
    }

    /// <summary>
    /// The ratio for a unit of the first column, adjusted for the others. Throws <see cref="NoMaximumException"/> if
    /// any has no finite effect.
    /// </summary>
    public static SubdistributionRatio Fit(
        SubdistributionRiskSets sets,
        double[][] columns,
        CancellationToken cancellation
    )
    {
        var model = new FineGray(sets, columns);
        var maximum = Newton.Maximise(model.Evaluate, new double[columns.Length], cancellation, tolerance: Tolerance);
        var fit = model.At(maximum.Point);
        var estimate = maximum.Point[0];

        var inverseInformationRow = maximum.Information.Solve(TimePowers.Unit(0, columns.Length));
        var influence = model.Residuals(fit, inverseInformationRow, fit.Hazard);
        var se = Math.Sqrt(Vectors.Dot(influence, influence));
        var margin = Curve.Z95 * se;
        var proportionalityP = model.Proportionality(fit, maximum.Information);
        return new(estimate, se, estimate - margin, estimate + margin, Wald.P(estimate, se), proportionalityP);
    }

    private static double[] Product(double[] a, double[] b)
    {
        var product = new double[a.Length];
        Vectors.Multiply(a, b, product);
        return product;
    }

    private static double[] Quotient(double[] a, double[] b)
    {
        var quotient = new double[a.Length];
        TensorPrimitives.Divide<double>(a, b, quotient);
        return quotient;
    }

    private static double[] Combined(double[][] vectors, double[] coefficients)
    {
        var sum = new double[vectors[0].Length];
        Vectors.Combine(vectors, 0, coefficients, sum);
        return sum;
    }

    private State At(double[] point)
    {
        var risk = Combined(columns, point);
        var linear = Vectors.Dot(cases, risk);
        Vectors.Exp(risk);
        var total = sets.OverPatients(risk);
        var scratch = new double[risk.Length];
        var means = Array.ConvertAll(columns, column =>
        {
            Vectors.Multiply(risk, column, scratch);
            return Quotient(sets.OverPatients(scratch), total);
        });
        var logLikelihood = linear - Vectors.Dot(sets.Cases, Array.ConvertAll(total, Math.Log));
        return new(logLikelihood, risk, Quotient(sets.Cases, total), means);
    }

    /// <summary>
    /// The information is Σ x x' weighted by each patient's expected events, less Σ mean mean' over the events.
    /// </summary>
    private Objective Evaluate(double[] point)
    {
        var fit = At(point);
        var information = CrossProducts.Of(columns, cases.Length, Product(fit.Risk, sets.OverTimes(fit.Hazard)));
        foreach (var (row, between) in information.Zip(CrossProducts.Of(fit.Means, sets.Cases.Length, sets.Cases)))
        {
            Vectors.Add(row, -1, between);
        }

        var score = columns.Zip(fit.Means, (column, mean) =>
            Vectors.Dot(cases, column) - Vectors.Dot(sets.Cases, mean)
        );
        return new(fit.LogLikelihood, [.. score], information);
    }

    /// <summary>
    /// Each patient's part in the score of a combination of the columns. <paramref name="hazard"/> is the baseline's,
    /// times
    /// the function of time that multiplies that combination.
    /// </summary>
    private double[] Residuals(State fit, double[] combination, double[] hazard)
    {
        var x = Combined(columns, combination);
        var mean = Combined(fit.Means, combination);
        var meanHazard = Product(mean, hazard);
        var exposure = sets.OverTimes(hazard);
        var meanExposure = sets.OverTimes(meanHazard);
        var residuals = sets.ThroughCensoring(Product(fit.Risk, x), hazard);
        Vectors.Add(residuals, -1, sets.ThroughCensoring(fit.Risk, meanHazard));
        for (var i = 0; i < x.Length; i++)
        {
            var set = sets.Reached[i] - 1;
            var observed = sets.IsCase[i] ? hazard[set] / fit.Hazard[set] * (x[i] - mean[set]) : 0;
            var expected = fit.Risk[i] * (x[i] * exposure[i] - meanExposure[i]);
            residuals[i] += observed - expected;
        }

        return residuals;
    }

    /// <summary>
    /// The robust score test of adding the first column times the rank of the event time, which no outlying time can
    /// dominate.
    /// Null when too few event times leave nothing to test.
    /// </summary>
    private double? Proportionality(State fit, Cholesky information)
    {
        var rank = CentredRanks();
        var hazard = Product(rank, fit.Hazard);
        var within = Product(Product(fit.Risk, columns[0]), sets.OverTimes(hazard));
        var between = Product(Product(rank, sets.Cases), fit.Means[0]);
        double[] crossInformation =
        [
            .. columns.Zip(fit.Means, (column, mean) => Vectors.Dot(within, column) - Vectors.Dot(between, mean)),
        ];
        var residuals = Residuals(fit, TimePowers.Unit(0, columns.Length), hazard);
        var score = Vectors.Sum(residuals);
        Vectors.Add(residuals, -1, Residuals(fit, information.Solve(crossInformation), fit.Hazard));
        var variance = Vectors.Dot(residuals, residuals);
        return variance > NegligibleVariance ? Wald.P(score, Math.Sqrt(variance)) : null;
    }

    /// <summary>The midrank of each event time among all events, scaled to lie between -0.5 and 0.5.</summary>
    private double[] CentredRanks()
    {
        var rank = new double[sets.Cases.Length];
        var allCases = Vectors.Sum(sets.Cases);
        var earlierCases = 0.0;
        for (var set = 0; set < rank.Length; set++)
        {
            rank[set] = (earlierCases + sets.Cases[set] / 2) / allCases - 0.5;
            earlierCases += sets.Cases[set];
        }

        return rank;
    }

    /// <summary>
    /// Each patient's relative risk; and at each event time, the baseline's jump and the risk set's mean of each
    /// column.
    /// </summary>
    private sealed record State(double LogLikelihood, double[] Risk, double[] Hazard, double[][] Means);
}
