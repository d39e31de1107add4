using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>Each patient's chance p of treatment by logistic regression on the confounders, and the weights 1/p and 1/(1 - p).</summary>
public sealed class Propensity
{
    private Propensity(Design design, bool[] treated, CancellationToken cancellation)
    {
        (Design, Columns) = (design, [Vectors.Filled(treated.Length, 1), .. design.Columns]);
        var fit = Logistic.Fit(Columns, treated, cancellation);
        (Scores, Weights) = (new double[treated.Length], new double[treated.Length]);
        var squares = new double[treated.Length];
        Vectors.Combine(Columns, 0, fit.Point, Scores);
        for (var i = 0; i < treated.Length; i++)
        {
            Weights[i] = 1 + Math.Exp(treated[i] ? -Scores[i] : Scores[i]);
            var surprise = 1 - 1 / Weights[i];
            (Scores[i], squares[i]) = (treated[i] ? 1 / Weights[i] : surprise, surprise * surprise);
        }

        var inverse = fit.Information.Inverse();
        Correction = Matrix.Sandwich(inverse, CrossProducts.Of(Columns, treated.Length, squares));
        foreach (var (row, own) in Correction.Zip(inverse))
        {
            Vectors.Add(row, -2, own);
        }
    }

    public Design Design { get; }

    /// <summary>The constant, then the design's columns.</summary>
    public double[][] Columns { get; }

    public double[] Scores { get; }

    public double[] Weights { get; }

    /// <summary>
    /// Ω = I⁻¹ J I⁻¹ - 2 I⁻¹, with J = Σ (K - p)² x x'. An estimate with gradient D in the coefficients has the variance
    /// Σ ψ² = Σ (w a)² + D' Ω D, because w x (K - p) = -∂w/∂β makes the cross term -2 D' I⁻¹ D.
    /// </summary>
    public double[][] Correction { get; }

    /// <summary>Without confounders it is constant. Refuses when they separate the arms, since then nobody stands in for the other arm.</summary>
    public static Propensity Fit(Arms arms, string[] confounders, FitContext context)
    {
        var design = Design.Of(arms.Cohort, confounders, context.Limits);
        Array.ForEach(design.Variables, variable => RequireOverlap(arms, variable));
        try
        {
            return new(design, arms.IsTreated, context.Cancellation);
        }
        catch (NoMaximumException)
        {
            throw Separable(
                arms,
                $"taken together, {Prose.List(confounders.Select(Prose.Quote))} decide it for some or all patients",
                "Keep to patients who could have had either treatment, with 'exclude', or use fewer confounders"
            );
        }
    }

    private static void RequireOverlap(Arms arms, Variable variable)
    {
        var name = Prose.Quote(variable.Covariate.Name);
        if (variable.Covariate.Groups() is { } groups)
        {
            foreach (
                var (group, all, treated) in groups.Zip(variable.GroupCounts(), variable.GroupCounts(arms.IsTreated))
            )
            {
                if (treated == 0 || treated == all)
                {
                    throw Separable(
                        arms,
                        $"every patient with {name} = {Prose.Quote(group)} ({all:N0} in all) has {(treated == 0 ? arms.Control : arms.Treated).Name}",
                        "Leave those patients out with 'exclude', or merge that level with another"
                    );
                }
            }

            return;
        }

        var ranges = arms
            .Both.Select(arm =>
                (
                    Arm: arm,
                    Min: arm.Positions.Min(i => variable.Values[i]),
                    Max: arm.Positions.Max(i => variable.Values[i])
                )
            )
            .OrderBy(range => (range.Min, range.Max))
            .ToArray();
        if (ranges[0].Max <= ranges[1].Min)
        {
            throw Separable(
                arms,
                $"{name} is at most {Prose.Number(ranges[0].Max)} with {ranges[0].Arm.Name}, and at least {Prose.Number(ranges[1].Min)} with {ranges[1].Arm.Name}",
                "Use a cohort in which like patients had either treatment"
            );
        }
    }

    private static RefusalException Separable(Arms arms, string how, string remedy) =>
        new(
            $"The treatment {Prose.Quote(arms.Treated.Treatment.Name)} is separable from the confounders: {how}. No weighting can then compare like with like. {remedy}.",
            "effect.confounders"
        );
}
