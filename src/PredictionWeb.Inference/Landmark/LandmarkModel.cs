using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Landmark;

/// <summary>
/// The landmark supermodel (Du et al.): h(t | z, s) = h0(t) exp(z'(γ0 + γ1 r + γ2 r²) + η1 r + η2 r²), with r = s /
/// Span. Its times are the prediction times s. The coefficients are z ⊗ (1, r, r²), then r and r². A model by cause has
/// one such supermodel for each cause.
/// </summary>
public sealed record LandmarkModel : Model
{
    private const int EffectTimeSteps = 40;

    public required double Window { get; init; }

    /// <summary>The last landmark minus the first.</summary>
    public required double Span { get; init; }

    public required int Degree { get; init; }

    /// <summary>Absent from a model by cause.</summary>
    public Estimates? Coefficients { get; init; }

    /// <summary>The design columns of the patient whose hazard ratio is 1.</summary>
    public required double[] Reference { get; init; }

    /// <summary>Completes "compared with ...".</summary>
    public required string ReferencePatient { get; init; }

    /// <summary>
    /// Absent from a model by cause, and from a paper that prints none and so gives no absolute survival.
    /// </summary>
    public LandmarkBaseline? Baseline { get; init; }

    /// <summary>The supermodels of a model by cause, in the order of the outcome's causes.</summary>
    public LandmarkPart[]? Causes { get; init; }

    /// <summary>What the baseline was estimated from.</summary>
    public LandmarkCount[]? Counts { get; init; }

    internal int PartCount => Causes?.Length ?? 1;

    internal override string MethodTitle =>
        Causes is null ? "Landmark supermodel" : "Landmark supermodel for each cause";

    internal override double? PredictionWindow => Window;

    internal override bool StepsAtEventTimes => HasBaseline && Tuning is null;

    internal override string HazardRatioReference => ReferencePatient;

    internal override string Subject =>
        HasBaseline
            ? $"{Outcome.Staying} for {Prose.Years(Window)} more, by years already survived"
            : "Hazard ratio, by years already survived";

    /// <summary>Tuning selects nothing. The terms that it leaves at 0 were never candidates.</summary>
    internal override string[] DroppedTerms =>
        Tuning is not null
            ? []
            : [.. PartIndexes.SelectMany(part => Prefixed(part, CoefficientsOf(part).Dropped ?? []))];

    private bool HasBaseline => Baseline is not null || Causes is not null;

    private IEnumerable<int> PartIndexes => Enumerable.Range(0, PartCount);

    public static string[] Terms(IReadOnlyList<string> designTerms, int degree)
    {
        var baselineTerms = Enumerable.Range(1, degree).Select(power => TimePowers.Suffix("s", power).TrimStart(':'));
        return [.. TimePowers.Terms(designTerms, "s", degree), .. baselineTerms];
    }

    public override IEnumerable<CurveId> Curves()
    {
        if (!HasBaseline)
        {
            return [CurveId.HazardRatio];
        }

        var incidences = Causes is null ? [] : Outcome.Causes.Select(cause => CurveId.DynamicCif(cause.Name));
        return [CurveId.DynamicSurvival, CurveId.HazardRatio, .. incidences];
    }

    public override string Formula(Calculator calculator)
    {
        var hazard = Causes is null ? "the hazard" : "each cause's hazard";
        var ratios = Causes is null ? "Hazard ratios" : "Hazard ratios concern all causes together, and";
        return $"For a patient who has survived s years, the log of {hazard} over the next {Prose.Years(Window)} is a "
            + $"baseline plus the terms below, in which s is divided by {Prose.Number(Span)}. "
            + $"{ratios} compare a patient with {ReferencePatient}.";
    }

    public override IEnumerable<TermGroup> TermGroups() =>
        Causes is null ? [] : PartIndexes.Select(part => new TermGroup(TermPrefix(part), PartLabel(part)));

    public override IReadOnlyList<LandmarkCount> LandmarkCounts() => Counts ?? [];

    /// <summary>
    /// The covariates' terms that selection kept, of all parts. The last <see cref="Degree"/> terms of a part belong to
    /// its baseline. A tuned model is shrunk already.
    /// </summary>
    public override TestedTerms? ShrinkageTerms()
    {
        if (Tuning is not null)
        {
            return null;
        }

        var all = AllCoefficients();
        var perPart = CoefficientsOf(0).Terms.Length;
        var dropped = DroppedTerms;
        bool IsTested(int term) => term % perPart < perPart - Degree && !dropped.Contains(all.Terms[term]);
        return new(all, [.. Enumerable.Range(0, all.Terms.Length).Where(IsTested)]);
    }

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        if (times is [0] && OnsetAtStart(patient) is { } impossible)
        {
            notices.Add(impossible);
            return [];
        }

        var z = patient.Design(Covariates);
        var curves = new LandmarkCurves(this, times, gradients && HasCovariance);
        if (HasBaseline)
        {
            return curves.Of(z);
        }

        var message =
            "The source prints no baseline hazard, so this calculator cannot give a chance of survival. "
            + $"It gives the hazard compared with {ReferencePatient}. "
            + "Recalibrating it on a local cohort adds absolute survival.";
        notices.Add(new(Notice.NoBaseline, message, Name));
        return [curves.RatioToReference(z)];
    }

    /// <summary>The curves of a patient who has had an onset leave out time 0.</summary>
    public override Dictionary<string, Curve> Predict(Patient patient, double[] times, List<Notice> notices)
    {
        if (times is [0, ..] && OnsetAtStart(patient) is { } impossible)
        {
            notices.Add(impossible);
            return base.Predict(patient, times[1..], notices);
        }

        return base.Predict(patient, times, notices);
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() =>
        PartIndexes.SelectMany(part => CoefficientsOf(part).Table(TermPrefix(part)));

    /// <summary>
    /// At the first landmark; with an onset, which nobody has had then, halfway through the landmarks.
    /// </summary>
    public override IEnumerable<MainEffects> MainEffects(Calculator calculator)
    {
        var hasOnset = Covariates.Any(name => calculator.Covariate(name).Onset);
        var s = hasOnset ? (Range.From + Range.To) / 2 : Range.From;
        var measure = s == 0 ? "Hazard ratio at the start" : $"Hazard ratio after {Prose.Years(s)} survived";

        double[] WeightsOf(int column)
        {
            var weights = new double[CoefficientsOf(0).Values.Length];
            TimePowers.Expand(TimePowers.Unit(column, Reference.Length), s / Span, Degree, weights);
            return weights;
        }

        double[][] weights = [.. Enumerable.Range(0, Reference.Length).Select(WeightsOf)];
        foreach (var part in PartIndexes)
        {
            var effects = CoefficientsOf(part).Combined(DesignTerms(calculator), weights);
            yield return new(PartLabel(part), measure, IsRatio: true, effects);
        }
    }

    public override IEnumerable<EffectCurve> Effects()
    {
        var curves = new LandmarkCurves(this, PublicGrid(EffectTimeSteps), HasCovariance);
        return from part in PartIndexes
            from column in Enumerable.Range(0, Reference.Length)
            where Tuning is null || VariesWithLandmark(part, column)
            let term = TermPrefix(part) + CoefficientsOf(part).Terms[column]
            let ratio = curves.Ratio(part, TimePowers.Unit(column, Reference.Length))
            select new EffectCurve(term, EffectKind.HazardRatio, "Hazard ratio", ratio.WithIntervals(this));
    }

    public override bool IsValid(Calculator calculator)
    {
        var hasValidSettings = Degree is >= 0 and <= TimePowers.MaxDegree && Window > 0 && Span > 0;
        var hasItsParts = Causes is null ? Coefficients is not null : HasMatchingCauses(Causes);
        if (!hasValidSettings || !hasItsParts)
        {
            return false;
        }

        var designTerms = DesignTerms(calculator);
        var termsMatch = PartIndexes.All(part => CoefficientsOf(part).Match(Terms(designTerms, Degree)));
        var baselinesAreValid = Parts().All(part => part.Baseline.IsValid(part.Coefficients));
        return Reference.Length == designTerms.Length && termsMatch && baselinesAreValid;
    }

    internal Estimates CoefficientsOf(int part) => Causes?[part].Coefficients ?? Coefficients!;

    /// <summary>The causes' supermodels, or the single one; none without a baseline.</summary>
    internal LandmarkPart[] Parts() => Causes ?? (Baseline is null ? [] : [new(Coefficients!, Baseline)]);

    /// <summary>The inverse of <see cref="Parts"/>.</summary>
    internal LandmarkModel WithParts(LandmarkPart[] parts, bool byCause) =>
        this with
        {
            Coefficients = byCause ? null : parts[0].Coefficients,
            Baseline = byCause ? null : parts[0].Baseline,
            Causes = byCause ? parts : null,
        };

    protected override double[][]? CovarianceOf(int block) =>
        (Causes?[block].Baseline ?? Baseline)?.JointCovariance ?? CoefficientsOf(block).Covariance;

    private string TermPrefix(int part) => Causes is null ? "" : Outcome.Causes[part].Name + "/";

    private IEnumerable<string> Prefixed(int part, string[] terms) => terms.Select(term => TermPrefix(part) + term);

    private string PartLabel(int part) => Causes is null ? "" : Prose.Capitalised(Outcome.Causes[part].Label);

    private bool VariesWithLandmark(int part, int column) =>
        Degree > 0 && CoefficientsOf(part).Values[Reference.Length + column] != 0;

    /// <summary>The parts side by side. They are taken as independent.</summary>
    private Estimates AllCoefficients()
    {
        var perPart = CoefficientsOf(0).Values.Length;
        double[] Padded(int part, double[] row) =>
            [.. new double[part * perPart], .. row, .. new double[(PartCount - part - 1) * perPart]];
        var rows = PartIndexes.SelectMany(part => CoefficientsOf(part).Covariance!.Select(row => Padded(part, row)));
        string[] terms = [.. PartIndexes.SelectMany(part => Prefixed(part, CoefficientsOf(part).Terms))];
        double[] values = [.. PartIndexes.SelectMany(part => CoefficientsOf(part).Values)];
        var isKnown = PartIndexes.All(part => CoefficientsOf(part).Covariance is not null);
        return new(terms, values) { Covariance = isKnown ? [.. rows] : null };
    }

    /// <summary>
    /// One part for each cause and nothing else, all with the same times and the same kind of covariance.
    /// </summary>
    private bool HasMatchingCauses(LandmarkPart[] causes)
    {
        bool IsLikeFirst(LandmarkBaseline baseline)
        {
            var hasSameTimes = baseline.Times.AsSpan().SequenceEqual(causes[0].Baseline.Times);
            var hasCovariance = baseline.JointCovariance is not null;
            return hasSameTimes && hasCovariance == HasCovariance;
        }

        var hasEveryCause = causes.Length == Outcome.Causes.Length;
        var hasNothingElse = Coefficients is null && Baseline is null;
        return hasEveryCause && hasNothingElse && causes.All(cause => IsLikeFirst(cause.Baseline));
    }

    /// <summary>
    /// The notice for a patient who has had an onset and is asked about at time 0; null for other patients.
    /// </summary>
    private Notice? OnsetAtStart(Patient patient)
    {
        foreach (var (index, covariate) in patient.Covariates.Index())
        {
            var hasHappened = covariate.Onset && patient.Values[index] > 0;
            if (hasHappened && Covariates.Contains(covariate.Name))
            {
                var message =
                    $"{Prose.Quote(covariate.Title)} happens during follow-up, so it cannot be 'yes' at year 0, "
                    + "and this model leaves out that year. Ask for the years that the patient has survived.";
                return new(Notice.OutsideFollowUp, message, Name);
            }
        }

        return null;
    }
}
