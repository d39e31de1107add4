using MathNet.Numerics.Integration;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// A surface holds the effect of age as well as the baseline, so its shape is kept and only its level is estimated: each cause's hazard
/// is multiplied by the events seen over those expected. B-splines sum to 1, so that adds the same amount to each of their coefficients.
/// </summary>
internal static class SurfaceRecalibration
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 5);

    public static Recalibrated? Recalibrate(
        Model source,
        ModelOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    ) =>
        source is TwoTimeScalesModel model
            ? Fit(model, options as TwoTimeScalesOptions, cohort, notices, context)
            : null;

    private static Recalibrated Fit(
        TwoTimeScalesModel source,
        TwoTimeScalesOptions? options,
        Cohort cohort,
        List<Notice> notices,
        FitContext context
    )
    {
        var (end, ages) = (
            Math.Min(source.Range.To, cohort.SupportedFollowUp),
            new Interval(source.AgeAxis.From, source.AgeAxis.To)
        );
        var present = Stratum.Split(cohort, source.StratifiedBy, context.Limits);
        var levels = Array.ConvertAll(source.Strata, stratum =>
        {
            var own = cohort.Select([
                .. present
                    .Where(other => other.Groups.SequenceEqual(stratum.Groups))
                    .SelectMany(other => other.Positions)
                    .Where(i => ages.Contains(cohort[source.Age].Values[i] + source.AgeShift)),
            ]);
            return stratum
                .Causes.Select(
                    (surface, k) =>
                    {
                        var cause = Recalibrator.CauseNumber(cohort, source.Outcome, k);
                        var events = own.Events(cause)[..own.FirstAfter(end)];
                        EventChecks.RequireEnough(
                            events,
                            1,
                            EventChecks.Describe(cohort, cause)
                                + (stratum.Name.Length == 0 ? "" : $" within {Prose.Quote(stratum.Name)}"),
                            notices
                        );
                        return Level(source, surface.Coefficients, own, end, events.Count(seen => seen), context);
                    }
                )
                .ToArray();
        });
        TwoTimeScalesModel With(Func<(Estimates All, Estimates Local), Estimates> part) =>
            source with
            {
                Range = new(0, end),
                Strata =
                [
                    .. source.Strata.Zip(levels, (stratum, own) =>
                        stratum with
                        {
                            Causes =
                            [
                                .. stratum.Causes.Zip(own, (surface, level) =>
                                    new HazardSurface(surface.Log10Rho, part(level))
                                ),
                            ],
                        }
                    ),
                ],
            };
        options ??= new()
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Age = source.Age,
            Strata = source.StratifiedBy,
        };
        return new(With(level => level.All), With(level => level.Local), options with { Bootstrap = 0 });
    }

    private static (Estimates All, Estimates Local) Level(
        TwoTimeScalesModel model,
        Estimates old,
        Cohort cohort,
        double end,
        int events,
        FitContext context
    )
    {
        var (size, splines) = (old.Values.Length, model.AgeAxis.Splines * model.TimeAxis.Splines);
        var sums = Expected(model, old.Values, cohort, end, context);
        double[] onSurface = [.. Enumerable.Range(0, size).Select(term => term < splines ? 1.0 : 0)];
        var shifted = old with
        {
            Values = [.. old.Values.Zip(onSurface, (value, share) => value + share * Math.Log(events / sums[size]))],
        };
        var local = Array.ConvertAll(onSurface, a => Array.ConvertAll(onSurface, b => a * b / events));
        var carried = Matrix.Sandwich(
            [
                .. onSurface.Select(
                    (share, row) =>
                        sums[..size]
                            .Select((slope, term) => (row == term ? 1 : 0) - share * slope / sums[size])
                            .ToArray()
                ),
            ],
            old.Covariance!
        );
        return (
            shifted with
            {
                Covariance = [.. local.Zip(carried, (own, other) => own.Zip(other, (a, b) => a + b).ToArray())],
            },
            shifted with
            {
                Covariance = local,
            }
        );
    }

    /// <summary>The derivatives in the coefficients of Σ ∫ h over the patients' follow-up, then that sum itself.</summary>
    private static double[] Expected(
        TwoTimeScalesModel model,
        double[] values,
        Cohort cohort,
        double end,
        FitContext context
    ) => Blocks.Sum(cohort.Count, values.Length + 1, () =>
        {
            var (knots, gradient, total) = (
                model.TimeAxis.Knots(),
                new double[model.TimeAxis.Splines],
                new double[model.TimeAxis.Splines]
            );
            return (from, count, sum) =>
            {
                context.Cancellation.ThrowIfCancellationRequested();
                for (var i = from; i < from + count; i++)
                {
                    var (patient, exit) = (cohort.PatientAt(i), Math.Min(cohort.Time[i], end));
                    var hazard = new SurfaceHazard(
                        model.AgeAxis,
                        model.TimeAxis,
                        values,
                        patient.ValueOf(model.Age) + model.AgeShift,
                        patient.Design(model.Covariates),
                        0
                    );
                    Array.Clear(total);
                    for (var k = 0; k + 1 < knots.Length && knots[k] < exit; k++)
                    {
                        var width = Math.Min(knots[k + 1], exit) - knots[k];
                        for (var node = 0; node < Rule.Order; node++)
                        {
                            sum[^1] +=
                                width
                                * Rule.GetWeight(node)
                                * hazard.At(knots[k] + width * Rule.GetAbscissa(node), gradient);
                            Vectors.Add(total, width * Rule.GetWeight(node), gradient);
                        }
                    }

                    Vectors.Add(sum, 1, hazard.InCoefficients(total));
                }
            };
        });
}
