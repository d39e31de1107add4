using MathNet.Numerics.Statistics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.CompetingRisks;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>
/// Each cause's log hazard as a P-spline surface over age at diagnosis and time since then, plus z'β (Carollo et al.).
/// A tuned model adds z'γ g(t).
/// </summary>
public sealed record TwoTimeScalesModel : Model
{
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

    /// <summary>The age axis ends at the youngest and the oldest patient, so less of it is shown.</summary>
    internal Interval PublicAges => PublicValues.Ages(new(AgeAxis.From, AgeAxis.To));

    private bool IsTuned => Tuning is not null;

    private bool HasVaryingEffects => Strata[0].Causes[0].Varying is not null;

    /// <summary>The tensor product's coefficients, time running fastest, then the covariates'.</summary>
    public static string[] Terms(Axis ageAxis, Axis timeAxis, string[] designTerms, VaryingEffects? varying = null)
    {
        string SplineTerm(int index) => $"b[{index / timeAxis.Splines + 1},{index % timeAxis.Splines + 1}]";
        var splineTerms = Enumerable.Range(0, ageAxis.Splines * timeAxis.Splines).Select(SplineTerm);
        return [.. splineTerms, .. designTerms, .. varying?.Terms(designTerms) ?? []];
    }

    public override IEnumerable<CurveId> Curves() => IncidenceCurves.Ids(Outcome);

    public override string Formula(Calculator calculator) => FormulaOver($"ages {FromTo(AgeAxis.From, AgeAxis.To)}");

    public override string PublicFormula(Calculator calculator) =>
        FormulaOver($"ages of about {FromTo(PublicAges.From, PublicAges.To)}");

    public override IEnumerable<TermGroup> TermGroups() =>
        from stratum in Strata.Index()
        from cause in Outcome.Causes.Index()
        let label = Prose.Capitalised(cause.Item.Label) + stratum.Item.InBrackets
        select new TermGroup(SurfaceName(stratum.Index, cause.Index) + "/", label);

    public override IEnumerable<HazardMap> HazardMaps(Calculator calculator)
    {
        var hasAveragePatient = Covariates.All(name => calculator.Covariate(name).Average is not null);
        return hasAveragePatient
            ? new SurfaceMaps(this).Hazards(Patient.Average(calculator.Covariates).Design(Covariates))
            : [];
    }

    public override IEnumerable<MainEffects> MainEffects(Calculator calculator)
    {
        if (Covariates.Length == 0)
        {
            return [];
        }

        var time = Times.RoundStep(Range.To / 8);
        var measure = HasVaryingEffects ? $"Hazard ratio at {Prose.Years(time)}" : "Hazard ratio";
        var terms = DesignTerms(calculator);
        var surfaces = Strata.SelectMany(stratum => stratum.Causes);
        var isOneSurface = Strata.Length * Outcome.Causes.Length == 1;
        return surfaces.Zip(TermGroups(), (surface, group) =>
            new MainEffects(
                isOneSurface ? "" : group.Label,
                measure,
                IsRatio: true,
                surface.EffectsAt(time, TimeAxis, terms)
            )
        );
    }

    public override IEnumerable<string> Inputs() => [Age, .. StratifiedBy, .. Covariates];

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        var subject = Locate(patient);
        if (ReasonForNoAnswer(subject.Stratum, patient) is { } reason)
        {
            notices.Add(new(Notice.OutsideTrainingRange, reason, Name));
            return [];
        }

        if (StratumNotice(patient, Strata[subject.Stratum]) is { } assumed)
        {
            notices.Add(assumed);
        }

        var reached = Reached(subject.Stratum, subject.Age);
        if (times.Length > 0 && !Times.AtMost(times[^1], reached))
        {
            var message =
                $"Nobody of about this age was followed for more than {Prose.Years(reached)}. "
                + "Later values are extrapolated from other ages and may be very inaccurate.";
            notices.Add(new(Notice.OutsideTrainingRange, message, Name));
        }

        return Trace(subject, times, gradients);
    }

    /// <summary>After a bootstrap, each CIF's interval is Normal with the spread over the resamples.</summary>
    public override Dictionary<string, Curve> Predict(Patient patient, double[] times, List<Notice> notices)
    {
        var curves = Evaluate(patient, times, gradients: true, notices);
        if (curves.Count == 0)
        {
            return [];
        }

        var subject = Locate(patient);
        var added = new UnknownSpread(this, patient, subject).Variance(curves);
        var resamples = Strata[subject.Stratum].Causes[0].Resamples ?? [];
        var draws = resamples.Select((_, draw) => Trace(subject, times, gradients: false, draw)).ToList();
        var predicted = new Dictionary<string, Curve>();
        foreach (var (index, curve) in curves.Index())
        {
            var isResampled = draws.Count > 0 && curve.Id.Kind == CurveKind.Cif;
            predicted[curve.Id.Name] = isResampled
                ? WithBootstrapInterval(curve, draws.ConvertAll(draw => draw[index].Values), added[index])
                : curve.WithIntervals(this, added[index]);
        }

        return predicted;
    }

    public override Dictionary<string, Surface>? Surfaces(Patient patient, bool intervals = false)
    {
        var subject = Locate(patient);
        if (subject.Stratum < 0)
        {
            return [];
        }

        var maps = new SurfaceMaps(this);
        return intervals ? maps.WithIntervals(patient, subject) : maps.Of(subject);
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

        var terms = DesignTerms(calculator);
        var ageIsNumber = calculator.Covariate(Age).Type == CovariateType.Number;
        var strataAreGroups = StratifiedBy.All(name => calculator.Covariate(name).Groups() is not null);
        return ageIsNumber && strataAreGroups && Strata.All(stratum => IsValid(stratum, terms));
    }

    /// <summary>The place on the age axis of a recorded age. One that lies beyond it is held at its end.</summary>
    internal double OnAgeAxis(double age) => Math.Clamp(age + AgeShift, AgeAxis.From, AgeAxis.To);

    /// <summary>Whether the model answers for a recorded age. A tuned model answers for all.</summary>
    internal bool Covers(double age) => IsTuned || new Interval(AgeAxis.From, AgeAxis.To).Contains(age + AgeShift);

    /// <summary>The stratum is -1 if the model has none for the patient.</summary>
    internal SurfacePatient Locate(Patient patient) =>
        new(StratumOf(patient), OnAgeAxis(patient.ValueOf(Age)), patient.Design(Covariates));

    /// <summary>The longest follow-up within two years of an age, so that one thin bin leaves no hole.</summary>
    internal double Reached(int stratum, double age)
    {
        var first = Math.Clamp(AgeAxis.BinFrom(age - NearbyAgeYears), 0, AgeAxis.Bins - 1);
        var last = Math.Clamp(AgeAxis.BinFrom(age + NearbyAgeYears), 0, AgeAxis.Bins - 1);
        return Strata[stratum].Reached[first..(last + 1)].Max();
    }

    internal List<LinearisedCurve> Trace(SurfacePatient subject, double[] times, bool gradients, int? resample = null)
    {
        var (stratum, age, z) = subject;
        var causes = Outcome.Causes.Length;
        var hazards = new CauseHazard[causes];
        for (var k = 0; k < causes; k++)
        {
            var surface = Strata[stratum].Causes[k];
            var coefficients = resample is { } draw ? surface.Resamples![draw] : surface.Coefficients.Values;
            var block = stratum * causes + k;
            hazards[k] = new SurfaceHazard(AgeAxis, TimeAxis, coefficients, surface.Varying, age, z, block);
        }

        var incidence = new Incidence(hazards, TimeAxis.Knots(), logTime: false, gradients);
        var blocks = gradients ? Strata.Length * causes : 0;
        return IncidenceCurves.Trace(incidence, hazards, Outcome, times, blocks, hazardAtZero: true);
    }

    /// <summary>There is a block for each cause of each stratum, with the cause running fastest.</summary>
    protected override double[][]? CovarianceOf(int block)
    {
        var (stratum, cause) = Math.DivRem(block, Outcome.Causes.Length);
        return Strata[stratum].Causes[cause].Coefficients.Covariance;
    }

    private static bool IsValid(Axis axis) =>
        axis is { Step: > 0, Segments: > 0 and <= MaxSegments, Bins: > 0 and <= MaxBins };

    private bool IsValid(SurfaceStratum stratum, string[] designTerms)
    {
        var hasEveryGroup = stratum.Groups.Length == StratifiedBy.Length;
        var hasEveryAgeBin = stratum.Reached.Length == AgeAxis.Bins;
        var hasEveryCause = stratum.Causes.Length > 0 && stratum.Causes.Length == Outcome.Causes.Length;
        var resampleCountsAgree = stratum.Causes.DistinctBy(surface => surface.Resamples?.Length).Count() == 1;
        var hasValidSurfaces = stratum.Causes.All(surface => surface.IsValid(AgeAxis, TimeAxis, designTerms));
        return hasEveryGroup && hasEveryAgeBin && hasEveryCause && resampleCountsAgree && hasValidSurfaces;
    }

    private static Curve WithBootstrapInterval(LinearisedCurve curve, List<double[]> resampled, double[] addedVariance)
    {
        double Error(double added, int point) =>
            Math.Sqrt(resampled.Select(values => values[point]).Variance() + added);
        var normal = Curve.Normal(curve.Times, curve.Values, [.. addedVariance.Select(Error)]);
        return normal with
        {
            Lower = [.. normal.Lower!.Select(bound => Math.Max(bound, 0))],
            Upper = [.. normal.Upper!.Select(bound => Math.Min(bound, 1))],
        };
    }

    private static string FromTo(double from, double to) => $"{Prose.Number(from)} to {Prose.Number(to)}";

    private string FormulaOver(string ages)
    {
        var surface =
            $"Each cause's log hazard is a smooth surface over {ages} and time, plus any terms below. "
            + $"A surface has {AgeAxis.Splines} by {TimeAxis.Splines} cubic B-splines, which are drawn, not listed.";
        var heldAge = IsTuned ? " An age outside that range counts as its nearest end." : "";
        var varying = HasVaryingEffects
            ? " The function g(t) is a spline close to centred log time; the calculator file holds its coefficients."
            : "";
        return surface + heldAge + varying;
    }

    private string? ReasonForNoAnswer(int stratum, Patient patient)
    {
        if (stratum < 0)
        {
            return $"Nobody in the cohort had this combination of {Prose.List(StratifiedBy)}, "
                + "so this model gives no answer.";
        }

        if (!Covers(patient.ValueOf(Age)))
        {
            return $"This model covers ages from about {FromTo(PublicAges.From, PublicAges.To)} only, "
                + "so it gives no answer.";
        }

        return null;
    }

    /// <summary>Says which surfaces were used, if the patient's values did not name them.</summary>
    private Notice? StratumNotice(Patient patient, SurfaceStratum stratum)
    {
        if (!StratifiedBy.All(patient.Knows))
        {
            var message =
                $"This model has separate surfaces by {Prose.List(StratifiedBy)}. For the unknown value it "
                + $"uses the most likely one, which gives the surfaces of {stratum.Name}.";
            return new(Notice.AssumedValue, message, Name);
        }

        if (!stratum.Groups.SequenceEqual(StratifiedBy.Select(patient.GroupOf)))
        {
            var message =
                $"Nobody in the cohort had this combination of {Prose.List(StratifiedBy)}, "
                + $"so this model uses the surfaces of {stratum.Name}. The result may be very inaccurate.";
            return new(Notice.OutsideTrainingRange, message, Name);
        }

        return null;
    }

    /// <summary>For a combination that nobody had, a tuned model takes the stratum with the nearest levels.</summary>
    private int StratumOf(Patient patient)
    {
        var groups = Array.ConvertAll(StratifiedBy, patient.GroupOf);
        var exact = Array.FindIndex(Strata, stratum => stratum.Groups.AsSpan().SequenceEqual(groups));
        if (exact >= 0 || !IsTuned)
        {
            return exact;
        }

        int Distance(SurfaceStratum stratum) => stratum.Groups.Zip(groups, (a, b) => Math.Abs(a - b)).Sum();
        return Strata.Index().MinBy(stratum => Distance(stratum.Item)).Index;
    }
}
