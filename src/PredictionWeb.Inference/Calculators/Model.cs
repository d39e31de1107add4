using System.Numerics.Tensors;
using System.Text.Json.Serialization;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;
using PredictionWeb.Inference.RoystonParmar;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Inference.Calculators;

/// <summary>One method's stored coefficients. It turns a patient into named curves.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "method")]
[JsonDerivedType(typeof(DynamicRmtlModel), "dynamicRmtl")]
[JsonDerivedType(typeof(LandmarkModel), "landmark")]
[JsonDerivedType(typeof(RoystonParmarModel), "roystonParmar")]
[JsonDerivedType(typeof(TwoTimeScalesModel), "twoTimeScales")]
[JsonDerivedType(typeof(BaselinePointsModel), "baselinePoints")]
public abstract record Model
{
    private const int DefaultTimeSteps = 80;

    [JsonPropertyOrder(-1)]
    public required string Name { get; init; }

    [JsonPropertyOrder(-1)]
    public required string[] Covariates { get; init; }

    [JsonPropertyOrder(-1)]
    public required Outcome Outcome { get; init; }

    /// <summary>The times that it was fitted for. It answers at no others.</summary>
    [JsonPropertyOrder(-1)]
    public required Interval Range { get; init; }

    /// <summary>A model whose outcome is part of this one's, so that its survival cannot truly be the lower.</summary>
    [JsonPropertyOrder(-1)]
    public string? AtMost { get; init; }

    /// <summary>The penalties that automatic tuning chose; absent from a model that was not tuned.</summary>
    [JsonPropertyOrder(-1)]
    public TunedPart[]? Tuning { get; init; }

    /// <summary>The method's key in calculator files.</summary>
    internal string Method
    {
        get
        {
            var methods = JsonFormat.Compact.GetTypeInfo(typeof(Model)).PolymorphismOptions!.DerivedTypes;
            return (string)methods.First(method => method.DerivedType == GetType()).TypeDiscriminator!;
        }
    }

    /// <summary>The method's name for people.</summary>
    internal abstract string MethodTitle { get; }

    /// <summary>Whether it answers at every time of its range, and not at a few only.</summary>
    internal virtual bool IsContinuous => true;

    /// <summary>
    /// How many years a prediction looks ahead, for a model whose times are the years already survived.
    /// Null for a model that predicts from time 0.
    /// </summary>
    internal virtual double? PredictionWindow => null;

    /// <summary>
    /// The covariate along which <see cref="Surfaces"/> are drawn; null for a model without surfaces.
    /// </summary>
    internal virtual string? AgeCovariate => null;

    /// <summary>The patient whose hazard ratio is 1, in words that complete "compared with ...".</summary>
    internal virtual string? HazardRatioReference => null;

    /// <summary>Whether its curves step at the cohort's event times, which can then be read from them.</summary>
    internal virtual bool StepsAtEventTimes => false;

    /// <summary>What the model answers, as a heading.</summary>
    internal virtual string Subject => $"{Outcome.Staying} over time";

    /// <summary>The terms that are 0 because selection removed them.</summary>
    internal virtual string[] DroppedTerms => [];

    /// <summary>The curves that the model gives, in the order of its results.</summary>
    public abstract IEnumerable<CurveId> Curves();

    /// <summary>The keys of <see cref="Curves"/> in results and calculator files.</summary>
    public IEnumerable<string> CurveNames() => Curves().Select(curve => curve.Name);

    public CurveId CurveNamed(string name) => Curves().First(curve => curve.Name == name);

    public bool Gives(CurveKind kind) => Curves().Any(curve => curve.Kind == kind);

    /// <summary>The years since the time origin that a prediction at <paramref name="time"/> covers.</summary>
    public Interval PeriodAt(double time) => PredictionWindow is { } window ? new(time, time + window) : new(0, time);

    /// <summary>What a reader needs, beside the coefficients, to compute the model.</summary>
    public abstract string Formula(Calculator calculator);

    /// <summary>The formula as anyone may read it: with no number that is one patient's value.</summary>
    public virtual string PublicFormula(Calculator calculator) => Formula(calculator);

    /// <summary>The parts that have coefficients of their own, such as the causes.</summary>
    public virtual IEnumerable<TermGroup> TermGroups() => [];

    /// <summary>
    /// The hazards over age and time of the cohort's average patient, for the methods that have them.
    /// </summary>
    public virtual IEnumerable<HazardMap> HazardMaps(Calculator calculator) => [];

    /// <summary>
    /// The coefficients whose joint Wald test gives the heuristic shrinkage factor; null if there is none.
    /// </summary>
    public virtual TestedTerms? ShrinkageTerms() => null;

    /// <summary>The patients and events at each landmark; empty for a model that has or records none.</summary>
    public virtual IReadOnlyList<LandmarkCount> LandmarkCounts() => [];

    /// <summary>Every covariate that the model reads, as a design column or otherwise.</summary>
    public virtual IEnumerable<string> Inputs() => Covariates;

    public virtual bool Answers(double time) => Range.Contains(time);

    public virtual double[] DefaultTimes() => PublicGrid(DefaultTimeSteps);

    /// <summary>The range in words, for an administrator.</summary>
    public string DescribeRange() => Describe(Range);

    /// <summary>The range in words that anyone may read.</summary>
    public string DescribePublicRange() => Describe(PublicValues.Range(this));

    /// <summary>
    /// The curves at ascending, distinct times that the model answers; none if it has no answer for this patient.
    /// With <paramref name="gradients"/> each carries its derivatives in the coefficients, from which intervals follow.
    /// </summary>
    public abstract List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    );

    /// <summary>The curves with their intervals, which allow for the values that were imputed.</summary>
    public virtual Dictionary<string, Curve> Predict(Patient patient, double[] times, List<Notice> notices)
    {
        var curves = Evaluate(patient, times, gradients: HasCovariance, notices);
        var imputation = ImputationVariance(patient, times, curves);
        return curves
            .Index()
            .ToDictionary(curve => curve.Item.Name, curve => curve.Item.WithIntervals(this, imputation?[curve.Index]));
    }

    /// <summary>The results over age and time. Their intervals take many times as long as the estimates.</summary>
    public virtual Dictionary<string, Surface>? Surfaces(Patient patient, bool intervals = false) => null;

    public abstract IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable();

    /// <summary>The effects of the design columns at one typical time, for each part that has effects of its own.</summary>
    public virtual IEnumerable<MainEffects> MainEffects(Calculator calculator) => [];

    /// <summary>How the covariates' effects change with time, for the methods that let them.</summary>
    public virtual IEnumerable<EffectCurve> Effects() => [];

    /// <summary>Whether the stored parts fit one another and the calculator's covariates.</summary>
    public abstract bool IsValid(Calculator calculator);

    /// <summary>
    /// The delta method's g'Vg, for a gradient cut into the independent blocks of <see cref="CovarianceOf"/>.
    /// </summary>
    public double Variance(double[]?[] gradient)
    {
        var variance = 0.0;
        for (var block = 0; block < gradient.Length; block++)
        {
            if (gradient[block] is not { } part)
            {
                continue;
            }

            var covariance = CovarianceOf(block)!;
            for (var i = 0; i < part.Length; i++)
            {
                if (part[i] != 0)
                {
                    variance += part[i] * TensorPrimitives.Dot<double>(covariance[i].AsSpan(0, part.Length), part);
                }
            }
        }

        return Math.Max(variance, 0);
    }

    internal bool HasCovariance => CovarianceOf(0) is not null;

    /// <summary>Round times over the range that anyone may read.</summary>
    internal double[] PublicGrid(int steps)
    {
        var range = PublicValues.Range(this);
        return Times.RoundGrid(range.From, range.To, steps);
    }

    protected virtual string Describe(Interval range)
    {
        if (range.From == range.To)
        {
            return $"at {Prose.Years(range.To)}";
        }

        // Both ends are rounded inwards, so that the model answers at the times that are shown.
        const double RoundingSlack = 1e-7;
        var from = Math.Ceiling(range.From * 100 - RoundingSlack) / 100 + 0;
        var to = Math.Floor(range.To * 100 + RoundingSlack) / 100;
        return $"from {Prose.Number(from)} to {Prose.Years(to)}";
    }

    /// <summary>The variance that the patient's unknown values add to each curve; null if the model reads none.</summary>
    protected double[][]? ImputationVariance(Patient patient, double[] times, List<LinearisedCurve> curves)
    {
        if (!HasCovariance || Inputs().All(patient.Knows))
        {
            return null;
        }

        double[][] variance = [.. curves.Select(curve => new double[curve.Times.Length])];
        foreach (var alternatives in patient.Alternatives())
        {
            var below = Evaluate(alternatives.Below, times, gradients: false, []);
            var above = Evaluate(alternatives.Above, times, gradients: false, []);
            var bothAreAnswered = below.Count == curves.Count && above.Count == curves.Count;
            for (var curve = 0; bothAreAnswered && curve < curves.Count; curve++)
            {
                curves[curve].AddSpread(below[curve], above[curve], variance[curve]);
            }
        }

        return variance;
    }

    protected abstract double[][]? CovarianceOf(int block);

    protected string[] DesignTerms(Calculator calculator) =>
        [.. Covariates.SelectMany(name => calculator.Covariate(name).Terms())];
}
