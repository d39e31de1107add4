using System.Runtime.CompilerServices;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// One arm's weighted Nelson-Aalen CIF, Σ exp(-Λ(t-)) dΛ₁, and the area under it, in one pass over its patients.
/// </summary>
public sealed class ArmCurve
{
    private readonly Arms arms;
    private readonly int[] positions;
    private readonly Propensity propensity;
    private readonly double sign;

    /// <summary>The weight still followed, from each of the arm's patients on.</summary>
    private readonly double[] atRisk;

    /// <summary>
    /// For each coefficient, Σ ∂w/∂β over those still followed, and Σ z ∂w/∂β over those who have left.
    /// </summary>
    private readonly (double Followed, Slope Left)[] drift;

    private (Slope A, Slope B, Slope C) squares;
    private Slope shared;
    private Slope left;
    private double squaredAtRisk;
    private double cumulativeHazard;
    private double incidence;

    /// <summary>Σ t dCIF(t), from which RMTL(t) = t CIF(t) - moment.</summary>
    private double moment;
    private double productLimit = 1;

    // How far the incidence and its moment lie above those of the product-limit CIF.
    private double excessIncidence;
    private double excessMoment;

    /// <summary>The first of the arm's patients who is still followed.</summary>
    private int next;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ArmCurve(Arms arms, Arm arm, Propensity propensity)
    {
        this.arms = arms;
        this.propensity = propensity;
        positions = arm.Positions;
        sign = ReferenceEquals(arm, arms.Treated) ? 1 : -1;
        atRisk = new double[positions.Length + 1];
        drift = new (double, Slope)[propensity.Columns.Length];
        for (var rank = positions.Length - 1; rank >= 0; rank--)
        {
            var patient = positions[rank];
            var weight = propensity.Weights[patient];
            atRisk[rank] = atRisk[rank + 1] + weight;
            squaredAtRisk += weight * weight;
            for (var column = 0; column < drift.Length; column++)
            {
                drift[column].Followed += sign * (1 - weight) * propensity.Columns[column][patient];
            }
        }
    }

    /// <summary>
    /// The estimates at ascending times. <c>TieExcess</c> is how far the RMTL lies above that of the product-limit CIF.
    /// </summary>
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
                curve.excessIncidence * time - curve.excessMoment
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
        var time = arms.Cohort.Time;
        var cause = arms.Cohort.Cause;
        var beyond = arms.Cohort.FirstAfter(until);
        while (next < positions.Length && positions[next] < beyond)
        {
            var now = time[positions[next]];
            var share = 1 / atRisk[next];
            var hazard = 0.0;
            var anyHazard = 0.0;
            var end = next;
            for (; end < positions.Length && time[positions[end]] == now; end++)
            {
                var part = share * propensity.Weights[positions[end]];
                hazard += cause[positions[end]] == arms.Cause ? part : 0;
                anyHazard += cause[positions[end]] > 0 ? part : 0;
            }

            var survival = Math.Exp(-cumulativeHazard);
            var jump = survival * hazard;
            var excessJump = (survival - productLimit) * hazard;
            incidence += jump;
            moment += jump * now;
            excessIncidence += excessJump;
            excessMoment += excessJump * now;
            cumulativeHazard += anyHazard;
            productLimit *= 1 - anyHazard;

            // An event of the cause adds to the CIF now; an event of any cause takes from all of its later jumps.
            var ofCause = share * survival * new Slope(1, 0, -now);
            var ofAny = share * new Slope(incidence, 1, -moment);
            shared -= hazard * ofCause + anyHazard * ofAny;
            for (; next < end; next++)
            {
                var patient = positions[next];
                var slope = shared;
                if (cause[patient] > 0)
                {
                    slope += ofAny;
                }

                if (cause[patient] == arms.Cause)
                {
                    slope += ofCause;
                }

                Leave(patient, slope);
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
            drift[column].Followed -= change;
            drift[column].Left += change * slope;
        }
    }
}
