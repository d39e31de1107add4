using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Published;

/// <summary>
/// A proportional hazards model whose baseline is printed at a few times only: S(t) = S0(t)^exp(z'β), with nothing
/// between them.
/// </summary>
public sealed record BaselinePointsModel : Model
{
    public required double[] Times { get; init; }

    public required double[] BaselineSurvival { get; init; }

    public required Estimates Coefficients { get; init; }

    internal override string MethodTitle => "Royston-Parmar model, baseline printed at fixed times";

    internal override bool IsContinuous => false;

    public override IEnumerable<CurveId> Curves() => [CurveId.Survival];

    public override string Formula(Calculator calculator)
    {
        var points = Times.Zip(BaselineSurvival, (time, survival) =>
            $"{Prose.Number(survival)} at {Prose.Years(time)}"
        );
        return "Survival is the baseline survival raised to the power exp(sum of the terms below). "
            + $"The baseline is {Prose.List(points)}.";
    }

    public override bool Answers(double time) => IndexOf(time) >= 0;

    public override double[] DefaultTimes() => Times;

    protected override string Describe(Interval range) => $"at {Prose.List(Times.Select(Prose.Number))} years";

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        var ratio = Math.Exp(TensorPrimitives.Dot<double>(patient.Design(Covariates), Coefficients.Values));
        var survival = Array.ConvertAll(times, time => Math.Pow(BaselineSurvival[IndexOf(time)], ratio));
        return [new(CurveId.Survival, times, survival, null, IntervalScale.LogLog)];
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() => Coefficients.Table();

    public override bool IsValid(Calculator calculator)
    {
        var hasValidTimes = Times.Length > 0 && Inference.Times.Ascend(Times) && Times.All(Range.Contains);
        var hasEveryValue = BaselineSurvival.Length == Times.Length;
        var neverRises = BaselineSurvival.Prepend(1).Zip(BaselineSurvival).All(pair => pair.First >= pair.Second);
        var isPositive = BaselineSurvival.All(survival => survival > 0);
        var termsMatch = Coefficients.Values.Length > 0 && Coefficients.Match(DesignTerms(calculator));
        return hasValidTimes && hasEveryValue && neverRises && isPositive && termsMatch;
    }

    protected override double[][]? CovarianceOf(int block) => null;

    private int IndexOf(double time) => Array.FindIndex(Times, printed => Inference.Times.Tied(printed, time));
}
