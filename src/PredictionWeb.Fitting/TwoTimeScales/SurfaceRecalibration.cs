using MathNet.Numerics.Integration;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// A surface holds the effect of age as well as the baseline, so its shape is kept and only its level is estimated:
/// each cause's hazard is multiplied by the observed over the expected events. B-splines sum to 1, so that adds the
/// same amount to each of their coefficients.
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
        var end = Math.Min(source.Range.To, cohort.SupportedFollowUp);
        var localStrata = Stratum.Split(cohort, source.StratifiedBy, context.Limits);

        Rescaled[] RescaleStratum(SurfaceStratum stratum)
        {
            var patients = PatientsOn(stratum, source, cohort, localStrata);
            UnobservedPeriod.RequireNone(patients, end);
            var inStratum = stratum.Name.Length == 0 ? "" : $" within {Prose.Quote(stratum.Name)}";
            var surfaces = new List<Rescaled>();
            foreach (var (k, surface) in stratum.Causes.Index())
            {
                var cause = Recalibrator.CauseNumber(cohort, source.Outcome, k);
                var events = patients.Events(cause)[..patients.FirstAfter(end)];
                EventChecks.RequireEnough(events, 1, EventChecks.Describe(cohort, cause) + inStratum, notices);
                var observed = events.Count(hadEvent => hadEvent);
                surfaces.Add(Rescale(source, surface, patients, end, observed, context));
            }

            return [.. surfaces];
        }

        var rescaled = Array.ConvertAll(source.Strata, RescaleStratum);

        TwoTimeScalesModel ModelWith(Func<Rescaled, HazardSurface> choose)
        {
            var strata = source.Strata.Select(
                (stratum, s) => stratum with { Causes = [.. rescaled[s].Select(choose)] }
            );
            return source with { Range = new(0, end), Strata = [.. strata] };
        }

        options ??= new()
        {
            Name = source.Name,
            Covariates = source.Covariates,
            Age = source.Age,
            Strata = source.StratifiedBy,
        };
        var model = ModelWith(cause => cause.Surface);
        var effectsTakenAsKnown = ModelWith(cause => cause.ShapeTakenAsKnown);
        return new(model, effectsTakenAsKnown, options with { Bootstrap = 0 });
    }

    /// <summary>The local patients who belong to a stratum and whose age its surfaces cover.</summary>
    private static Cohort PatientsOn(
        SurfaceStratum stratum,
        TwoTimeScalesModel model,
        Cohort cohort,
        Stratum[] localStrata
    )
    {
        var ages = cohort[model.Age].Values;
        var matching = localStrata.Where(local => local.Groups.SequenceEqual(stratum.Groups));
        var positions = matching.SelectMany(local => local.Positions);
        return cohort.Select([.. positions.Where(i => model.Covers(ages[i]))]);
    }

    /// <summary>
    /// Adds log(observed / expected) to the splines' coefficients. It has the variance 1 / observed, and depends on
    /// the source's coefficients through the expected events.
    /// </summary>
    private static Rescaled Rescale(
        TwoTimeScalesModel model,
        HazardSurface surface,
        Cohort cohort,
        double end,
        int observed,
        FitContext context
    )
    {
        var original = surface.Coefficients;
        var size = original.Values.Length;
        var splines = model.AgeAxis.Splines * model.TimeAxis.Splines;
        var (expected, expectedSlopes) = ExpectedEvents(model, surface, cohort, end, context);

        var values = (double[])original.Values.Clone();
        var jacobian = Matrix.Identity(size);
        var localCovariance = Matrix.Zero(size, size);
        for (var spline = 0; spline < splines; spline++)
        {
            values[spline] += Math.Log(observed / expected);
            localCovariance[spline].AsSpan(0, splines).Fill(1.0 / observed);
            for (var term = 0; term < size; term++)
            {
                jacobian[spline][term] -= expectedSlopes[term] / expected;
            }
        }

        var covariance = Matrix.Sandwich(jacobian, original.Covariance!);
        Matrix.Add(covariance, 1, localCovariance);

        HazardSurface SurfaceWith(double[][] matrix) =>
            surface with
            {
                Coefficients = original with { Values = values, Covariance = matrix },
                Resamples = null,
            };
        return new(SurfaceWith(covariance), SurfaceWith(localCovariance));
    }

    /// <summary>Σ ∫ h over the patients' follow-up, and its derivatives in the coefficients.</summary>
    private static (double Expected, double[] Slopes) ExpectedEvents(
        TwoTimeScalesModel model,
        HazardSurface surface,
        Cohort cohort,
        double end,
        FitContext context
    )
    {
        var values = surface.Coefficients.Values;
        var knots = model.TimeAxis.Knots();

        // The running sum holds the derivatives, then the expected events.
        void AddPatient(int position, double[] gradient, double[] integratedGradient, double[] sum)
        {
            var patient = cohort.PatientAt(position);
            var exit = Math.Min(cohort.Time[position], end);
            var entry = cohort.Entry?[position] ?? 0;
            var age = model.OnAgeAxis(patient.ValueOf(model.Age));
            var hazard = new SurfaceHazard(
                model.AgeAxis,
                model.TimeAxis,
                values,
                surface.Varying,
                age,
                patient.Design(model.Covariates),
                0
            );
            Array.Clear(integratedGradient);
            for (var k = 0; k + 1 < knots.Length && knots[k] < exit; k++)
            {
                var start = Math.Max(knots[k], entry);
                var width = Math.Min(knots[k + 1], exit) - start;
                for (var node = 0; width > 0 && node < Rule.Order; node++)
                {
                    var weight = width * Rule.GetWeight(node);
                    var time = start + width * Rule.GetAbscissa(node);
                    sum[^1] += weight * hazard.At(time, gradient);
                    Vectors.Add(integratedGradient, weight, gradient);
                }
            }

            Vectors.Add(sum, 1, hazard.InCoefficients(integratedGradient));
        }

        BlockSum Worker()
        {
            var gradient = new double[model.TimeAxis.Splines];
            var integratedGradient = new double[model.TimeAxis.Splines];
            return (from, count, sum) =>
            {
                context.Cancellation.ThrowIfCancellationRequested();
                for (var position = from; position < from + count; position++)
                {
                    AddPatient(position, gradient, integratedGradient, sum);
                }
            };
        }

        var sums = Blocks.Sum(cohort.Count, values.Length + 1, Worker);
        return (sums[^1], sums[..^1]);
    }

    private sealed record Rescaled(HazardSurface Surface, HazardSurface ShapeTakenAsKnown);
}
