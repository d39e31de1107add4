using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>
/// Each patient's chance p of treatment by logistic regression on the confounders, and the weights 1/p and 1/(1 - p).
/// </summary>
public sealed class Propensity
{
    private Propensity(Design design, bool[] treated, CancellationToken cancellation)
    {
        Design = design;
        Columns = [Vectors.Filled(treated.Length, 1), .. design.Columns];
        var fit = Logistic.Fit(Columns, treated, cancellation);
        Scores = new double[treated.Length];
        Weights = new double[treated.Length];
        var squaredResiduals = new double[treated.Length];
        Vectors.Combine(Columns, 0, fit.Point, Scores);
        for (var i = 0; i < treated.Length; i++)
        {
            Weights[i] = 1 + Math.Exp(treated[i] ? -Scores[i] : Scores[i]);
            var chanceOfOtherArm = 1 - 1 / Weights[i];
            Scores[i] = treated[i] ? 1 / Weights[i] : chanceOfOtherArm;
            squaredResiduals[i] = chanceOfOtherArm * chanceOfOtherArm;
        }

        var inverse = fit.Information.Inverse();
        Correction = Matrix.Sandwich(inverse, CrossProducts.Of(Columns, treated.Length, squaredResiduals));
        foreach (var (row, inverseRow) in Correction.Zip(inverse))
        {
            Vectors.Add(row, -2, inverseRow);
        }
    }

    public Design Design { get; }

    /// <summary>The constant, then the design's columns.</summary>
    public double[][] Columns { get; }

    public double[] Scores { get; }

    public double[] Weights { get; }

    /// <summary>
    /// Ω = I⁻¹ J I⁻¹ - 2 I⁻¹, with J = Σ (K - p)² x x'. An estimate with gradient D in the coefficients has the
    /// variance
    /// Σ ψ² = Σ (w a)² + D' Ω D, because w x (K - p) = -∂w/∂β makes the cross term -2 D' I⁻¹ D.
    /// </summary>
    public double[][] Correction { get; }

    /// <summary>
    /// Without confounders it is constant. Refuses when they separate the arms, since then some patients have no
    /// counterpart in the other arm.
    /// </summary>
    public static Propensity Fit(Arms arms, string[] confounders, FitContext context)
    {
        var design = Design.Of(arms.Cohort, confounders, context.Limits);
        foreach (var variable in design.Variables)
        {
            if (variable.Covariate.Groups() is { } groups)
            {
                RequireBothArmsInEachGroup(arms, variable, groups);
            }
            else
            {
                RequireOverlappingRanges(arms, variable);
            }
        }

        try
        {
            return new(design, arms.IsTreated, context.Cancellation);
        }
        catch (NoMaximumException)
        {
            throw Separable(
                arms,
                $"taken together, {Prose.List(confounders.Select(Prose.Quote))} decide it for some or all patients",
                "Use only patients who could have had either treatment, with 'exclude', or use fewer confounders"
            );
        }
    }

    private static void RequireBothArmsInEachGroup(Arms arms, Variable variable, string[] groups)
    {
        var name = Prose.Quote(variable.Covariate.Name);
        var counts = groups.Zip(variable.GroupCounts(), variable.GroupCounts(arms.IsTreated));
        foreach (var (group, all, treated) in counts)
        {
            if (treated == 0 || treated == all)
            {
                var onlyArm = treated == 0 ? arms.Control : arms.Treated;
                throw Separable(
                    arms,
                    $"every patient with {name} = {Prose.Quote(group)} ({all:N0} in all) has {onlyArm.Name}",
                    "Leave those patients out with 'exclude', or merge that level with another"
                );
            }
        }
    }

    private static void RequireOverlappingRanges(Arms arms, Variable variable)
    {
        double Min(Arm arm) => arm.Positions.Min(i => variable.Values[i]);
        double Max(Arm arm) => arm.Positions.Max(i => variable.Values[i]);

        var ranges = arms.Both.Select(arm => (Arm: arm, Min: Min(arm), Max: Max(arm)));
        var ascending = ranges.OrderBy(range => (range.Min, range.Max)).ToArray();
        var lower = ascending[0];
        var upper = ascending[1];
        if (lower.Max <= upper.Min)
        {
            throw Separable(
                arms,
                $"{Prose.Quote(variable.Covariate.Name)} is at most {Prose.Number(lower.Max)} with {lower.Arm.Name}, "
                    + $"and at least {Prose.Number(upper.Min)} with {upper.Arm.Name}",
                "Use a cohort in which similar patients had either treatment"
            );
        }
    }

    private static RefusalException Separable(Arms arms, string how, string remedy) =>
        new(
            $"The treatment {Prose.Quote(arms.Treated.Treatment.Name)} is separable from the confounders: {how}. "
                + $"No weighting can then make the arms comparable. {remedy}.",
            "effect.confounders"
        );
}
