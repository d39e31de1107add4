using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>A model's survival, hazards and incidence at the middle of each age bin, over a grid of times.</summary>
internal sealed class SurfaceMaps(TwoTimeScalesModel model)
{
    private const int TimeSteps = 40;

    private readonly double[] ages = ShownAges(model);
    private readonly double[] times = model.PublicGrid(TimeSteps);

    public Dictionary<string, Surface> Of(SurfacePatient subject) =>
        Assemble(subject.Stratum, age => Estimates(subject with { Age = age }));

    /// <summary>
    /// With intervals by the delta method, which allow for the patient's unknown values other than age.
    /// </summary>
    public Dictionary<string, Surface> WithIntervals(Patient patient, SurfacePatient subject)
    {
        var unknowns = new UnknownSpread(model, patient, subject);

        Curve[] Slice(double age)
        {
            var curves = model.Trace(subject with { Age = age }, times, gradients: true);
            var added = unknowns.Variance(curves, age);
            var mapped = curves.Index().Where(curve => IsMapped(curve.Item.Id));
            return [.. mapped.Select(curve => curve.Item.WithIntervals(model, added[curve.Index]))];
        }

        return Assemble(subject.Stratum, Slice);
    }

    /// <summary>Each cause's hazard in each stratum, and its ratio to the first stratum's.</summary>
    public IEnumerable<HazardMap> Hazards(double[] design)
    {
        var byStratum = model.Strata.Select((_, stratum) => Of(new(stratum, ages[0], design))).ToList();
        foreach (var (index, stratum) in model.Strata.Index())
        {
            foreach (var (k, cause) in model.Outcome.Causes.Index())
            {
                var name = CurveId.HazardOf(cause.Name).Name;
                var hazard = byStratum[index][name];
                yield return new($"Hazard of {cause.Label}, per year{stratum.InBrackets}", k, hazard, IsRatio: false);
                if (index > 0)
                {
                    var title = $"Hazard ratio of {cause.Label}: {stratum.Name} over {model.Strata[0].Name}";
                    yield return new(title, k, Ratio(hazard, byStratum[0][name]), IsRatio: true);
                }
            }
        }
    }

    /// <summary>A map needs two rows, so a model with very wide bins keeps all of them.</summary>
    private static double[] ShownAges(TwoTimeScalesModel model)
    {
        var all = Enumerable.Range(0, model.AgeAxis.Bins).Select(model.AgeAxis.Midpoint).ToArray();
        var shown = Array.FindAll(all, model.PublicAges.Contains);
        return shown.Length > 1 ? shown : all;
    }

    /// <summary>One hazard over another, as far as both were followed.</summary>
    private static Surface Ratio(Surface hazard, Surface reference)
    {
        static double[] Ratios(double[] above, double[] below) => [.. above.Zip(below, (x, y) => x / y)];
        return hazard with
        {
            Estimate = [.. hazard.Estimate.Zip(reference.Estimate, Ratios)],
            Reached = [.. hazard.Reached.Zip(reference.Reached, Math.Min)],
        };
    }

    private static bool IsMapped(CurveId curve) => curve.Kind != CurveKind.Rmtl;

    private Curve[] Estimates(SurfacePatient subject)
    {
        var mapped = model.Trace(subject, times, gradients: false).Where(curve => IsMapped(curve.Id));
        return [.. mapped.Select(curve => new Curve(times, curve.Values))];
    }

    private Dictionary<string, Surface> Assemble(int stratum, Converter<double, Curve[]> sliceAt)
    {
        var slices = Array.ConvertAll(ages, sliceAt);
        var recordedAges = Array.ConvertAll(ages, age => age - model.AgeShift);
        var reached = Array.ConvertAll(ages, age => model.Reached(stratum, age));
        var surfaces = new Dictionary<string, Surface>();
        foreach (var (index, id) in model.Curves().Where(IsMapped).Index())
        {
            var curves = Array.ConvertAll(slices, slice => slice[index]);
            var hasIntervals = curves[0].Lower is not null;
            var estimate = Array.ConvertAll(curves, curve => curve.Estimate);
            var lower = hasIntervals ? Array.ConvertAll(curves, curve => curve.Lower!) : null;
            var upper = hasIntervals ? Array.ConvertAll(curves, curve => curve.Upper!) : null;
            surfaces.Add(id.Name, new(recordedAges, times, estimate, reached, lower, upper));
        }

        return surfaces;
    }
}
