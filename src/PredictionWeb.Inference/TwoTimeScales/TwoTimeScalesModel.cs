using MathNet.Numerics.Statistics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.CompetingRisks;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>
/// Each cause's log hazard as a P-spline surface over age at diagnosis and time since then, plus z'β (Carollo et al.).
/// </summary>
public sealed record TwoTimeScalesModel : Model
{
    private const int SurfaceTimeSteps = 40;
    private const int MaxSegments = 1000;
    private const int MaxBins = 100_000;
    private const double NearbyAgeYears = 2;

    public required string Age { get; init; }

    /// <summary>½ if the cohort's ages were completed years, otherwise 0.</summary>
    public required double AgeShift { get; init; }

    public required Axis AgeAxis { get; init; }

    public required Axis TimeAxis { get; init; }

    public required string[] StratifiedBy { get; init; }

    public required SurfaceStratum[] Strata { get; init; }

    internal override string MethodTitle => "Hazard surfaces on two time scales";

    internal override string AgeCovariate => Age;

    internal override string Subject => "Risk by age and time";

    /// <summary>The tensor product's coefficients, time running fastest, then the covariates'.</summary>
    public static string[] Terms(Axis ageAxis, Axis timeAxis, IEnumerable<string> designTerms)
    {
        string SplineTerm(int index) => $"b[{index / timeAxis.Splines + 1},{index % timeAxis.Splines + 1}]";
        var splineTerms = Enumerable.Range(0, ageAxis.Splines * timeAxis.Splines).Select(SplineTerm);
        return [.. splineTerms, .. designTerms];
    }

    public override IEnumerable<CurveId> Curves() => IncidenceCurves.Ids(Outcome);

    public override string Formula(Calculator calculator) =>
        $"Each cause's log hazard is a smooth surface over ages {Prose.Number(AgeAxis.From)} to "
        + $"{Prose.Number(AgeAxis.To)} and time, plus any terms below. A surface has {AgeAxis.Splines} by "
        + $"{TimeAxis.Splines} cubic B-splines, which are drawn, not listed.";

    public override IEnumerable<TermGroup> TermGroups() =>
        from stratum in Strata.Index()
        from cause in Outcome.Causes.Index()
        let label = Prose.Capitalised(cause.Item.Label) + InBrackets(stratum.Item.Name)
        select new TermGroup(SurfaceName(stratum.Index, cause.Index) + "/", label);

    /// <summary>Each cause's hazard in each stratum, and its ratio to the first stratum's.</summary>
    public override IEnumerable<HazardMap> HazardMaps(Calculator calculator)
    {
        if (Covariates.Any(name => calculator.Covariate(name).Average is null))
        {
            yield break;
        }

        var average = Patient.Average(calculator.Covariates).Design(Covariates);
        foreach (var (index, stratum) in Strata.Index())
        {
            var surfaces = Surfaces(index, average);
            foreach (var (k, cause) in Outcome.Causes.Index())
            {
                var title = $"Hazard of {cause.Label}, per year{InBrackets(stratum.Name)}";
                yield return new(title, k, surfaces[CurveId.HazardOf(cause.Name).Name], IsRatio: false);
                if (index > 0)
                {
                    var ratioTitle = $"Hazard ratio of {cause.Label}: {stratum.Name} over {Strata[0].Name}";
                    yield return new(ratioTitle, k, HazardRatio(index, cause.Name, average), IsRatio: true);
                }
            }
        }
    }

    public override IEnumerable<string> Inputs() => [Age, .. StratifiedBy, .. Covariates];

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        var stratum = StratumOf(patient);
        var age = patient.ValueOf(Age) + AgeShift;
        if (ReasonForNoAnswer(stratum, age) is { } reason)
        {
            notices.Add(new(Notice.OutsideTrainingRange, reason, Name));
            return [];
        }

        if (!StratifiedBy.All(patient.Knows))
        {
            var message =
                $"This model has separate surfaces by {Prose.List(StratifiedBy)}. For the unknown value it "
                + $"uses the most common one, which gives the surfaces of {Strata[stratum].Name}.";
            notices.Add(new(Notice.AssumedValue, message, Name));
        }

        var reached = Reached(stratum, age);
        if (times.Length > 0 && !Times.AtMost(times[^1], reached))
        {
            var message =
                $"Nobody of about this age was followed for more than {Prose.Years(reached)}. "
                + "Later values are extrapolated from other ages and may be very inaccurate.";
            notices.Add(new(Notice.OutsideTrainingRange, message, Name));
        }

        return Trace(stratum, age, patient.Design(Covariates), times, gradients);
    }

    /// <summary>After a bootstrap, each CIF's interval is Normal with the spread over the resamples.</summary>
    public override Dictionary<string, Curve> Predict(Patient patient, double[] times, List<Notice> notices)
    {
        var curves = base.Predict(patient, times, notices);
        var stratum = StratumOf(patient);
        if (curves.Count == 0 || Strata[stratum].Causes[0].Resamples is not { } resamples)
        {
            return curves;
        }

        var age = patient.ValueOf(Age) + AgeShift;
        var z = patient.Design(Covariates);
        var draws = resamples.Select((_, draw) => Trace(stratum, age, z, times, gradients: false, draw)).ToList();
        foreach (var cause in Outcome.Causes)
        {
            var cif = CurveId.Cif(cause.Name);
            var resampled = draws.ConvertAll(draw => draw.First(curve => curve.Id == cif).Values);
            curves[cif.Name] = WithBootstrapInterval(times, curves[cif.Name].Estimate, resampled);
        }

        return curves;
    }

    public override Dictionary<string, Surface>? Surfaces(Patient patient)
    {
        var stratum = StratumOf(patient);
        return stratum >= 0 ? Surfaces(stratum, patient.Design(Covariates)) : [];
    }

    /// <summary>
    /// Survival, hazards and incidence at the middle of each age bin, for a patient with design columns
    /// <paramref name="z"/>.
    /// </summary>
    public Dictionary<string, Surface> Surfaces(int stratum, double[] z)
    {
        var ages = Enumerable.Range(0, AgeAxis.Bins).Select(AgeAxis.Midpoint).ToArray();
        var times = Times.RoundGrid(0, Range.To, SurfaceTimeSteps);
        var slices = Array.ConvertAll(ages, age => Trace(stratum, age, z, times, gradients: false));
        var recordedAges = Array.ConvertAll(ages, age => age - AgeShift);
        var reached = Array.ConvertAll(ages, age => Reached(stratum, age));
        var surfaces = new Dictionary<string, Surface>();
        foreach (var (index, id) in Curves().Index())
        {
            if (id.Kind != CurveKind.Rmtl)
            {
                var estimate = Array.ConvertAll(slices, slice => slice[index].Values);
                surfaces.Add(id.Name, new(recordedAges, times, estimate, reached));
            }
        }

        return surfaces;
    }

    /// <summary>A stratum's hazard of one cause over the first stratum's, as far as both were followed.</summary>
    public Surface HazardRatio(int stratum, string cause, double[] z)
    {
        static double[] Ratios(double[] above, double[] below) => [.. above.Zip(below, (x, y) => x / y)];
        var name = CurveId.HazardOf(cause).Name;
        var hazard = Surfaces(stratum, z)[name];
        var reference = Surfaces(0, z)[name];
        return hazard with
        {
            Estimate = [.. hazard.Estimate.Zip(reference.Estimate, Ratios)],
            Reached = [.. hazard.Reached.Zip(reference.Reached, Math.Min)],
        };
    }

    /// <summary>Names one surface in reports: <c>cancer</c>, or <c>sex=F/cancer</c> within strata.</summary>
    public string SurfaceName(int stratum, int cause) =>
        (StratifiedBy.Length > 0 ? Strata[stratum].Name + "/" : "") + Outcome.Causes[cause].Name;

    /// <summary>The covariates' coefficients. Those of the splines are left out.</summary>
    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() =>
        from stratum in Strata.Index()
        from cause in stratum.Item.Causes.Index()
        let prefix = SurfaceName(stratum.Index, cause.Index) + "/"
        from row in cause.Item.Coefficients.Table(prefix).Skip(AgeAxis.Splines * TimeAxis.Splines)
        select row;

    public override bool IsValid(Calculator calculator)
    {
        var hasValidAxes = IsValid(AgeAxis) && IsValid(TimeAxis);
        var axisCoversRange = Range.From == 0 && TimeAxis.From == 0 && Times.AtMost(Range.To, TimeAxis.To);
        if (!hasValidAxes || !axisCoversRange || Strata.Length == 0)
        {
            return false;
        }

        var terms = Terms(AgeAxis, TimeAxis, DesignTerms(calculator));
        var ageIsNumber = calculator.Covariate(Age).Type == CovariateType.Number;
        var strataAreGroups = StratifiedBy.All(name => calculator.Covariate(name).Groups() is not null);
        return ageIsNumber && strataAreGroups && Strata.All(stratum => IsValid(stratum, terms));
    }

    /// <summary>There is a block for each cause of each stratum, with the cause running fastest.</summary>
    protected override double[][]? CovarianceOf(int block)
    {
        var (stratum, cause) = Math.DivRem(block, Outcome.Causes.Length);
        return Strata[stratum].Causes[cause].Coefficients.Covariance;
    }

    private static bool IsValid(Axis axis) =>
        axis is { Step: > 0, Segments: > 0 and <= MaxSegments, Bins: > 0 and <= MaxBins };

    private bool IsValid(SurfaceStratum stratum, string[] terms)
    {
        var hasEveryGroup = stratum.Groups.Length == StratifiedBy.Length;
        var hasEveryAgeBin = stratum.Reached.Length == AgeAxis.Bins;
        var hasEveryCause = stratum.Causes.Length > 0 && stratum.Causes.Length == Outcome.Causes.Length;
        var resampleCountsAgree = stratum.Causes.DistinctBy(surface => surface.Resamples?.Length).Count() == 1;
        var hasValidSurfaces = stratum.Causes.All(surface => surface.IsValid(terms));
        return hasEveryGroup && hasEveryAgeBin && hasEveryCause && resampleCountsAgree && hasValidSurfaces;
    }

    private static Curve WithBootstrapInterval(double[] times, double[] estimate, List<double[]> resampled)
    {
        double[] errors = [.. times.Select((_, i) => resampled.Select(values => values[i]).StandardDeviation())];
        var normal = Curve.Normal(times, estimate, errors);
        return normal with
        {
            Lower = [.. normal.Lower!.Select(bound => Math.Max(bound, 0))],
            Upper = [.. normal.Upper!.Select(bound => Math.Min(bound, 1))],
        };
    }

    private string? ReasonForNoAnswer(int stratum, double age)
    {
        if (stratum < 0)
        {
            return $"Nobody in the cohort had this combination of {Prose.List(StratifiedBy)}, "
                + "so this model gives no answer.";
        }

        if (!new Interval(AgeAxis.From, AgeAxis.To).Contains(age))
        {
            return $"This model covers ages from {Prose.Number(AgeAxis.From)} to under {Prose.Number(AgeAxis.To)} "
                + "only, so it gives no answer.";
        }

        return null;
    }

    private static string InBrackets(string stratum) => stratum.Length == 0 ? "" : $" ({stratum})";

    private int StratumOf(Patient patient)
    {
        var groups = Array.ConvertAll(StratifiedBy, patient.GroupOf);
        return Array.FindIndex(Strata, stratum => stratum.Groups.AsSpan().SequenceEqual(groups));
    }

    /// <summary>The longest follow-up within two years of an age, so that one thin bin leaves no hole.</summary>
    private double Reached(int stratum, double age)
    {
        var first = Math.Clamp(AgeAxis.BinFrom(age - NearbyAgeYears), 0, AgeAxis.Bins - 1);
        var last = Math.Clamp(AgeAxis.BinFrom(age + NearbyAgeYears), 0, AgeAxis.Bins - 1);
        return Strata[stratum].Reached[first..(last + 1)].Max();
    }

    private List<LinearisedCurve> Trace(
        int stratum,
        double age,
        double[] z,
        double[] times,
        bool gradients,
        int? resample = null
    )
    {
        var causes = Outcome.Causes.Length;
        var hazards = new CauseHazard[causes];
        for (var k = 0; k < causes; k++)
        {
            var surface = Strata[stratum].Causes[k];
            var coefficients = resample is { } draw ? surface.Resamples![draw] : surface.Coefficients.Values;
            hazards[k] = new SurfaceHazard(AgeAxis, TimeAxis, coefficients, age, z, block: stratum * causes + k);
        }

        var incidence = new Incidence(hazards, TimeAxis.Knots(), logTime: false, gradients);
        var blocks = gradients ? Strata.Length * causes : 0;
        return IncidenceCurves.Trace(incidence, hazards, Outcome, times, blocks, hazardAtZero: true);
    }
}
