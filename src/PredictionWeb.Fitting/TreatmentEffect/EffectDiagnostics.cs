using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// The propensities of one arm: its minimum, quartiles and maximum, and its patients in equal bins from 0 to 1.
/// </summary>
public sealed record PropensitySpread(double[] Quantiles, int[] Counts);

/// <summary>
/// A heavily weighted patient, by line of the file. <c>Share</c> is their part of the arm's whole weight.
/// </summary>
public sealed record HeavyPatient(int Line, double Propensity, double Weight, double Share);

/// <summary>
/// A level's share or a number's mean, treated minus control, in units of the arms' pooled standard deviation before
/// weighting.
/// </summary>
public sealed record Balance(string Term, string Label, double Before, double After);

/// <summary>
/// Whether the weights can be trusted. <c>Extreme</c> counts the patients whose propensity is within 0.01 of 0 or 1, or
/// beyond all of the other arm's.
/// </summary>
public sealed record EffectDiagnostics(
    ByArm<PropensitySpread> Propensity,
    int Extreme,
    ByArm<HeavyPatient[]> LargestWeights,
    Balance[] Balance
)
{
    /// <summary>The customary bound on a standardised difference.</summary>
    public const double Balanced = 0.1;

    public const double ExtremeWithin = 0.01;

    private const int Bins = 20;
    private const int WeightsShown = 5;

    /// <summary><paramref name="lineOf"/> gives the file's line for a row of the table.</summary>
    public static EffectDiagnostics Of(Arms arms, Propensity propensity, Func<int, int> lineOf)
    {
        var treated = Spread(arms.Treated, propensity);
        var control = Spread(arms.Control, propensity);
        var lowestShared = Math.Max(treated.Quantiles[0], control.Quantiles[0]);
        var highestShared = Math.Min(treated.Quantiles[^1], control.Quantiles[^1]);
        var overlap = new Interval(Math.Max(lowestShared, ExtremeWithin), Math.Min(highestShared, 1 - ExtremeWithin));
        var extreme = propensity.Scores.Count(score => !overlap.Contains(score));

        int LineOfPatient(int position) => lineOf(arms.Cohort.Row[position]);
        var heaviest = new ByArm<HeavyPatient[]>(
            Heaviest(arms.Treated, propensity, LineOfPatient),
            Heaviest(arms.Control, propensity, LineOfPatient)
        );

        var columns = propensity.Design.Variables.SelectMany(Columns);
        var balance = columns.Select(column => Compare(arms, propensity, column.Term, column.Label, column.Values));
        return new(new(treated, control), extreme, heaviest, [.. balance]);
    }

    public static double EffectiveSize(Arm arm, Propensity propensity)
    {
        var sum = arm.Positions.Sum(i => propensity.Weights[i]);
        var sumOfSquares = arm.Positions.Sum(i => propensity.Weights[i] * propensity.Weights[i]);
        return Math.Pow(sum, 2) / sumOfSquares;
    }

    private static HeavyPatient[] Heaviest(Arm arm, Propensity propensity, Func<int, int> lineOfPatient)
    {
        var weights = propensity.Weights;
        var total = arm.Positions.Sum(i => weights[i]);
        var heaviest = arm.Positions.OrderByDescending(i => weights[i]).Take(WeightsShown).ToArray();
        return Array.ConvertAll(heaviest, i => new HeavyPatient(
            lineOfPatient(i),
            propensity.Scores[i],
            weights[i],
            weights[i] / total
        ));
    }

    private static PropensitySpread Spread(Arm arm, Propensity propensity)
    {
        var scores = Array.ConvertAll(arm.Positions, i => propensity.Scores[i]);
        var counts = new int[Bins];
        foreach (var score in scores)
        {
            var bin = Math.Min((int)(score * Bins), Bins - 1);
            counts[bin]++;
        }

        return new(Quantiles.Of(scores, 0, 0.25, 0.5, 0.75, 1), counts);
    }

    /// <summary>
    /// Every level, the reference too unless it only mirrors the one other; or a number on the scale of its transform.
    /// </summary>
    private static IEnumerable<(string Term, string Label, double[] Values)> Columns(Variable variable)
    {
        var covariate = variable.Covariate;
        var groups = covariate.Groups();
        if (groups is null)
        {
            yield return (covariate.Name, covariate.Title, Array.ConvertAll(variable.Values, covariate.Transformed));
            yield break;
        }

        var firstShown = groups.Length == 2 ? 1 : 0;
        foreach (var (index, group) in groups.Index().Skip(firstShown))
        {
            var indicator = Array.ConvertAll(variable.Values, value => covariate.GroupOf(value) == index ? 1.0 : 0);
            yield return ($"{covariate.Name}={group}", $"{covariate.Title}: {group}", indicator);
        }
    }

    private static Balance Compare(Arms arms, Propensity propensity, string term, string label, double[] values)
    {
        (double Mean, double Variance, double Weighted) Moments(Arm arm)
        {
            var column = StandardColumn.InPlace(Array.ConvertAll(arm.Positions, i => values[i]));
            var weights = Array.ConvertAll(arm.Positions, i => propensity.Weights[i]);
            var weightedMean = column.Mean + column.Scale * Vectors.Dot(column.Values, weights) / Vectors.Sum(weights);
            return (column.Mean, column.Scale * column.Scale, weightedMean);
        }

        var treated = Moments(arms.Treated);
        var control = Moments(arms.Control);
        var deviation = Math.Sqrt((treated.Variance + control.Variance) / 2);
        return new(
            term,
            label,
            (treated.Mean - control.Mean) / deviation,
            (treated.Weighted - control.Weighted) / deviation
        );
    }
}
