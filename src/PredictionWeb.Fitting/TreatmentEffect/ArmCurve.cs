using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// Three numbers that give a patient's slope, the derivative in that patient's weight, at any time t: A - B CIF(t) for the
/// CIF, and its integral A t - B RMTL(t) + C for the RMTL. They stop changing when the patient leaves, and all who are
/// still followed share them, which is why no table of patients by times is needed.
/// </summary>
public readonly record struct Slope(double A, double B, double C)
{
    public static Slope operator +(Slope x, Slope y) => new(x.A + y.A, x.B + y.B, x.C + y.C);

    public static Slope operator -(Slope x, Slope y) => new(x.A - y.A, x.B - y.B, x.C - y.C);

    public static Slope operator *(double factor, Slope x) => new(factor * x.A, factor * x.B, factor * x.C);

    public double Dot(Slope other) => A * other.A + B * other.B + C * other.C;
}

/// <summary>Sums over an arm's patients with squared weights, at one time.</summary>
/// <param name="Shared">The slope of those still followed.</param>
/// <param name="Left">Σ w² z over the slopes z of those who have left.</param>
/// <param name="All">Σ w² z over everyone.</param>
/// <param name="Squares">The rows of Σ w² z z' over those who have left.</param>
public readonly record struct SlopeSums(Slope Shared, Slope Left, Slope All, (Slope A, Slope B, Slope C) Squares);

/// <summary>An arm's CIF or RMTL at one time.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Reading">Its dot product with a patient's three numbers is the slope of the estimate.</param>
/// <param name="Sums">The arm's sums at that time.</param>
/// <param name="Gradient">The estimate's derivatives in the propensity's coefficients.</param>
public sealed record ArmEstimate(double Value, Slope Reading, SlopeSums Sums, double[] Gradient)
{
    /// <summary>Σ w² a a over the slopes of this estimate and of one that is not earlier: their covariance if the weights were known.</summary>
    public double FixedWeightCovariance(ArmEstimate later) =>
        later.Reading.Dot(Reading.A * Sums.Squares.A + Reading.B * Sums.Squares.B + Reading.C * Sums.Squares.C)
        + Reading.Dot(Sums.Shared) * later.Reading.Dot(later.Sums.All - Sums.Left);
}

/// <summary>One arm's weighted Nelson-Aalen CIF, Σ exp(-Λ(t-)) dΛ₁, and the area under it, in one pass over its patients.</summary>
public sealed class ArmCurve
{
    private readonly Arms arms;
    private readonly int[] positions;
    private readonly Propensity propensity;
    private readonly double sign;

    /// <summary>The weight still followed, from each of the arm's patients on.</summary>
    private readonly double[] atRisk;

    /// <summary>For each coefficient, Σ ∂w/∂β over those still followed, and Σ z ∂w/∂β over those who have left.</summary>
    private readonly (double Followed, Slope Left)[] drift;

    private (Slope A, Slope B, Slope C) squares;
    private Slope shared,
        left;
    private double squaredAtRisk,
        cumulativeHazard,
        incidence,
        moment,
        productLimit = 1;
    private (double Incidence, double Timestamp) excess;
    private int next;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ArmCurve(Arms arms, Arm arm, Propensity propensity)
    {
        (this.arms, positions, this.propensity, sign) = (
            arms,
            arm.Positions,
            propensity,
            ReferenceEquals(arm, arms.Treated) ? 1 : -1
        );
        (atRisk, drift) = (new double[positions.Length + 1], new (double, Slope)[propensity.Columns.Length]);
        for (var own = positions.Length - 1; own >= 0; own--)
        {
            var weight = propensity.Weights[positions[own]];
            atRisk[own] = atRisk[own + 1] + weight;
            squaredAtRisk += weight * weight;
            for (var column = 0; column < drift.Length; column++)
            {
                drift[column].Followed += sign * (1 - weight) * propensity.Columns[column][positions[own]];
            }
        }
    }

    /// <summary>The estimates at ascending times. <c>TieExcess</c> is how far the RMTL lies above that of the product-limit CIF.</summary>
    public static (ArmEstimate Incidence, ArmEstimate TimeLost, double TieExcess)[] At(
        Arms arms,
        Arm arm,
        Propensity propensity,
        double[] times
    )
    {
        var curve = new ArmCurve(arms, arm, propensity);
        return Array.ConvertAll(times, time =>
        {
            curve.AdvanceTo(time);
            var lost = curve.incidence * time - curve.moment;
            return (
                curve.Estimate(curve.incidence, new(1, -curve.incidence, 0)),
                curve.Estimate(lost, new(time, -lost, 1)),
                curve.excess.Incidence * time - curve.excess.Timestamp
            );
        });
    }

    private ArmEstimate Estimate(double value, Slope reading) =>
        new(
            value,
            reading,
            new(shared, left, left + squaredAtRisk * shared, squares),
            Array.ConvertAll(drift, sums => reading.Dot(sums.Left + sums.Followed * shared))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdvanceTo(double until)
    {
        var (time, cause, beyond) = (arms.Cohort.Time, arms.Cohort.Cause, arms.Cohort.FirstAfter(until));
        while (next < positions.Length && positions[next] < beyond)
        {
            var (now, end, share, hazard, anyHazard) = (time[positions[next]], next, 1 / atRisk[next], 0.0, 0.0);
            for (; end < positions.Length && time[positions[end]] == now; end++)
            {
                var part = share * propensity.Weights[positions[end]];
                hazard += cause[positions[end]] == arms.Cause ? part : 0;
                anyHazard += cause[positions[end]] > 0 ? part : 0;
            }

            var survival = Math.Exp(-cumulativeHazard);
            var (jump, extra) = (survival * hazard, (survival - productLimit) * hazard);
            (incidence, moment, excess) = (
                incidence + jump,
                moment + jump * now,
                (excess.Incidence + extra, excess.Timestamp + extra * now)
            );
            (cumulativeHazard, productLimit) = (cumulativeHazard + anyHazard, productLimit * (1 - anyHazard));

            // An event of the cause adds to the CIF now; an event of any cause takes from all of its later jumps.
            var (ofCause, ofAny) = (share * survival * new Slope(1, 0, -now), share * new Slope(incidence, 1, -moment));
            shared -= hazard * ofCause + anyHazard * ofAny;
            for (; next < end; next++)
            {
                var own = cause[positions[next]];
                Leave(
                    positions[next],
                    own == 0 ? shared
                        : own == arms.Cause ? shared + ofAny + ofCause
                        : shared + ofAny
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Leave(int patient, Slope slope)
    {
        var weight = propensity.Weights[patient];
        var weighted = weight * weight * slope;
        squaredAtRisk -= weight * weight;
        left += weighted;
        squares = (squares.A + slope.A * weighted, squares.B + slope.B * weighted, squares.C + slope.C * weighted);
        for (var column = 0; column < drift.Length; column++)
        {
            var change = sign * (1 - weight) * propensity.Columns[column][patient];
            drift[column] = (drift[column].Followed - change, drift[column].Left + change * slope);
        }
    }
}
