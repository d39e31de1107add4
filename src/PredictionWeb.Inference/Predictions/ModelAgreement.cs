using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>By how much a model's value exceeds what the headline's model gives for the same quantity.</summary>
public sealed record Disagreement(Model Model, CurveId Curve, double Time, double Excess);

/// <summary>
/// Compares each model's results with what the headline's survival model says of the same thing. A confidence interval
/// allows for chance, but not for a model whose shape is wrong for this patient. A large difference between two models
/// is the only sign of that which a calculator has.
/// </summary>
internal sealed class ModelAgreement
{
    public const string Consequence =
        "Because the two differ so much, the answer is less certain than its interval suggests.";

    private const double NotableShare = 0.05;
    private const double NotableYears = 0.25;

    private readonly Model reference;
    private readonly Patient patient;
    private readonly ModelPrediction predicted;

    /// <summary>The reference's curves at the times that its prediction lacks.</summary>
    private List<LinearisedCurve> further = [];

    private ModelAgreement(Model reference, Patient patient, ModelPrediction predicted)
    {
        this.reference = reference;
        this.patient = patient;
        this.predicted = predicted;
    }

    /// <summary>One notice for each model that disagrees, on the first quantity on which it does.</summary>
    public static IEnumerable<Notice> Notices(
        Calculator calculator,
        Patient patient,
        Dictionary<string, ModelPrediction> results,
        double[]? times
    )
    {
        if (calculator.Models.Length == 1)
        {
            return [];
        }

        var headline = new HeadlineChoice(calculator);
        return Find(calculator, headline, patient, results, times)
            .DistinctBy(disagreement => disagreement.Model.Name)
            .Select(disagreement => NoticeOf(disagreement, headline.SurvivalModel!));
    }

    /// <summary>
    /// The values that lie far enough from the reference to matter, and whose interval leaves it out. Without
    /// <paramref name="times"/>, models are compared where the page starts: at the default horizon, and at year 0.
    /// </summary>
    public static List<Disagreement> Find(
        Calculator calculator,
        HeadlineChoice headline,
        Patient patient,
        IReadOnlyDictionary<string, ModelPrediction> results,
        double[]? times
    )
    {
        if (headline.SurvivalModel is not { } reference || !results.TryGetValue(reference.Name, out var predicted))
        {
            return [];
        }

        var agreement = new ModelAgreement(reference, patient, predicted);
        var compared = new List<(Model Model, double Time)>();
        foreach (var model in calculator.Models.Where(model => results.ContainsKey(model.Name)))
        {
            var asked = times ?? [model.PredictionWindow is null ? headline.DefaultHorizon : 0];
            compared.AddRange(asked.Where(time => agreement.CanCompare(model, time)).Select(time => (model, time)));
        }

        agreement.EvaluateEndsOf(compared.ConvertAll(pair => pair.Model.PeriodAt(pair.Time)));
        return [.. compared.SelectMany(pair => agreement.Compare(pair.Model, results[pair.Model.Name], pair.Time))];
    }

    private static Notice NoticeOf(Disagreement disagreement, Model reference)
    {
        var (model, curve, time, excess) = disagreement;
        var size = Math.Abs(excess);
        var amount = curve.Kind == CurveKind.Rmtl ? Prose.Years(size) : $"{Math.Round(100 * size)} in 100";
        var when = model.PredictionWindow is null ? $"At {Prose.Years(time)}" : $"After {Prose.Years(time)} survived";
        var message =
            $"{when}, this model's {Prose.Quote(curve.Name)} is {amount} {(excess > 0 ? "higher" : "lower")} than what "
            + $"the model {Prose.Quote(reference.Name)} gives for the same quantity. {Consequence}";
        return new(Notice.ModelsDisagree, message, model.Name);
    }

    private bool CanCompare(Model model, double time)
    {
        var isSecondOpinion = model.Name != reference.Name && model.Outcome.SameAs(reference.Outcome);
        var bothAnswer = model.Answers(time) && reference.Answers(model.PeriodAt(time).To);
        return isSecondOpinion && bothAnswer && !KnowsMore(model, time);
    }

    /// <summary>A model that knows what happened after time 0 answers another question than the reference.</summary>
    private bool KnowsMore(Model model, double time)
    {
        if (model.PredictionWindow is null)
        {
            return false;
        }

        bool IsRead(Covariate covariate) => model.Inputs().Contains(covariate.Name);
        bool IsPresentValue(Covariate covariate) =>
            covariate.Updated && time > 0 && (IsRead(covariate) || reference.Inputs().Contains(covariate.Name));
        bool IsLaterOnset(Covariate covariate) =>
            covariate.Onset && IsRead(covariate) && (time > 0 || patient.GroupOf(covariate.Name) > 0);

        return patient.Covariates.Any(covariate => IsPresentValue(covariate) || IsLaterOnset(covariate));
    }

    /// <summary>
    /// One evaluation, without intervals, serves every time that the prediction does not already hold.
    /// </summary>
    private void EvaluateEndsOf(List<Interval> periods)
    {
        var held = predicted.CurveOf(CurveId.Survival).Times.ToHashSet();
        var ends = periods.Select(period => period.From).Concat(periods.Select(period => period.To));
        bool IsLacking(double time) => time > 0 && !held.Contains(time) && reference.Answers(time);
        double[] lacking = [.. ends.Where(IsLacking).Distinct().Order()];
        if (lacking.Length > 0)
        {
            further = reference.Evaluate(patient, lacking, gradients: false, []);
        }
    }

    private IEnumerable<Disagreement> Compare(Model model, ModelPrediction result, double time)
    {
        foreach (var id in model.Curves())
        {
            var curve = result.CurveOf(id);
            var point = Array.IndexOf(curve.Times, time);
            if (point < 0 || SameQuantity(id, model.PeriodAt(time)) is not { } other)
            {
                continue;
            }

            var excess = curve.Estimate[point] - other;
            var isNotable = Math.Abs(excess) >= (id.Kind == CurveKind.Rmtl ? NotableYears : NotableShare);
            var isInsideInterval = other >= curve.Lower?[point] && other <= curve.Upper?[point];
            if (isNotable && !isInsideInterval)
            {
                yield return new(model, id, time, excess);
            }
        }
    }

    /// <summary>What the reference gives for a curve over a period; null if it does not give that.</summary>
    private double? SameQuantity(CurveId id, Interval period)
    {
        var hasOneCause = reference.Outcome.Causes.Length == 1;
        return id.Kind switch
        {
            CurveKind.Survival or CurveKind.Cif => Value(id, period.To),
            CurveKind.Rmtl when hasOneCause => Value(id, period.To) ?? period.To - Value(CurveId.Rmst, period.To),
            CurveKind.Rmtl => Value(id, period.To),
            CurveKind.DynamicSurvival => AmongSurvivors(Value(CurveId.Survival, period.To), period.From),
            CurveKind.DynamicCif => AmongSurvivors(RiskWithin(CurveId.Cif(id.Cause!), period), period.From),
            _ => null,
        };
    }

    private double? RiskWithin(CurveId risk, Interval period) =>
        Value(risk, period.To) - (period.From > 0 ? Value(risk, period.From) : 0);

    private double? AmongSurvivors(double? share, double survived)
    {
        var survivors = survived > 0 ? Value(CurveId.Survival, survived) : 1;
        return survivors > 0 ? share / survivors : null;
    }

    private double? Value(CurveId id, double time)
    {
        if (predicted.Find(id) is not { } curve)
        {
            return null;
        }

        var point = Array.IndexOf(curve.Times, time);
        if (point >= 0)
        {
            return curve.Estimate[point];
        }

        var evaluated = further.Find(candidate => candidate.Id == id);
        point = evaluated is null ? -1 : Array.BinarySearch(evaluated.Times, time);
        return point < 0 ? null : evaluated!.Estimate(point);
    }
}
