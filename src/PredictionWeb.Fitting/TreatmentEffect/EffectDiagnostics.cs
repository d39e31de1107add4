using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>The propensities of one arm: its minimum, quartiles and maximum, and its patients in equal bins from 0 to 1.</summary>
public sealed record PropensitySpread(double[] Quantiles, int[] Counts);

/// <summary>A heavily weighted patient, by line of the file. <c>Share</c> is their part of the arm's whole weight.</summary>
public sealed record HeavyPatient(int Line, double Propensity, double Weight, double Share);

/// <summary>A level's share or a number's mean, treated minus control, in units of the arms' pooled standard deviation before weighting.</summary>
public sealed record Balance(string Term, string Label, double Before, double After);

/// <summary>Whether the weights can be trusted. <c>Extreme</c> counts the patients whose propensity is within 0.01 of 0 or 1, or beyond all of the other arm's.</summary>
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
        var (treated, control) = (Spread(arms.Treated, propensity), Spread(arms.Control, propensity));
        var shared = new Interval(
            Math.Max(Math.Max(treated.Quantiles[0], control.Quantiles[0]), ExtremeWithin),
            Math.Min(Math.Min(treated.Quantiles[^1], control.Quantiles[^1]), 1 - ExtremeWithin)
        );
        HeavyPatient[] Heaviest(Arm arm)
        {
            var total = arm.Positions.Sum(i => propensity.Weights[i]);
            return
            [
                .. arm
                    .Positions.OrderByDescending(i => propensity.Weights[i])
                    .Take(WeightsShown)
                    .Select(i => new HeavyPatient(
                        lineOf(arms.Cohort.Row[i]),
                        propensity.Scores[i],
                        propensity.Weights[i],
                        propensity.Weights[i] / total
                    )),
            ];
        }

        return new(
            new(treated, control),
            propensity.Scores.Count(score => !shared.Contains(score)),
            new(Heaviest(arms.Treated), Heaviest(arms.Control)),
            [
                .. propensity
                    .Design.Variables.SelectMany(Columns)
                    .Select(column => Compare(arms, propensity, column.Term, column.Label, column.Values)),
            ]
        );
    }

    public static double EffectiveSize(Arm arm, Propensity propensity) =>
        Math.Pow(arm.Positions.Sum(i => propensity.Weights[i]), 2)
        / arm.Positions.Sum(i => propensity.Weights[i] * propensity.Weights[i]);

    private static PropensitySpread Spread(Arm arm, Propensity propensity)
    {
        var (scores, counts) = (Array.ConvertAll(arm.Positions, i => propensity.Scores[i]), new int[Bins]);
        Array.ForEach(scores, score => counts[Math.Min((int)(score * Bins), Bins - 1)]++);
        return new(Quantiles.Of(scores, 0, 0.25, 0.5, 0.75, 1), counts);
    }

    /// <summary>Every level, the reference too unless it only mirrors the one other; or a number on the scale of its transform.</summary>
    private static IEnumerable<(string Term, string Label, double[] Values)> Columns(Variable variable)
    {
        var covariate = variable.Covariate;
        return covariate.Groups() is not { } groups
            ? [(covariate.Name, covariate.Title, Array.ConvertAll(variable.Values, covariate.Transformed))]
            : groups
                .Index()
                .Skip(groups.Length == 2 ? 1 : 0)
                .Select(group =>
                    (
                        $"{covariate.Name}={group.Item}",
                        $"{covariate.Title}: {group.Item}",
                        Array.ConvertAll(variable.Values, value => covariate.GroupOf(value) == group.Index ? 1.0 : 0)
                    )
                );
    }

    private static Balance Compare(Arms arms, Propensity propensity, string term, string label, double[] values)
    {
        (double Mean, double Variance, double Weighted) Moments(Arm arm)
        {
            var (own, weights) = (
                StandardColumn.InPlace(Array.ConvertAll(arm.Positions, i => values[i])),
                Array.ConvertAll(arm.Positions, i => propensity.Weights[i])
            );
            return (
                own.Mean,
                own.Scale * own.Scale,
                own.Mean + own.Scale * Vectors.Dot(own.Values, weights) / Vectors.Sum(weights)
            );
        }

        var (treated, control) = (Moments(arms.Treated), Moments(arms.Control));
        var deviation = Math.Sqrt((treated.Variance + control.Variance) / 2);
        return new(
            term,
            label,
            (treated.Mean - control.Mean) / deviation,
            (treated.Weighted - control.Weighted) / deviation
        );
    }
}
