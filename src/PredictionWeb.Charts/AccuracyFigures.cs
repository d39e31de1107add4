using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Charts;

/// <summary>The words and figures for the accuracy of one of a model's curves.</summary>
public sealed class AccuracyFigures(Calculator calculator, Model model, string curve, Accuracy accuracy)
{
    private readonly CurveLook look = CurveLook.Of(calculator, model, curve);

    public Model Model => model;

    public string Curve => curve;

    public Accuracy Accuracy => accuracy;

    public Measure Measure => look.Measure;

    public string TimeLabel => look.XLabel;

    /// <summary>The one time to quote: 5 years or the nearest to it, or a landmark model's first.</summary>
    public double KeyTime =>
        model is LandmarkModel ? accuracy.Times[0] : accuracy.Times.MinBy(time => Math.Abs(time - 5));

    /// <summary>What was predicted, which for a survival curve is the event and not its absence.</summary>
    public string Title
    {
        get
        {
            var events =
                curve.Split('.', 2) is [_, var cause] ? model.Outcome.Causes[model.Outcome.IndexOf(cause)].Label
                : model.Outcome is { Causes.Length: > 1, EventFree: "alive" } ? "death from any cause"
                : Prose.List(model.Outcome.Causes.Select(own => own.Label), "or");
            return model is LandmarkModel landmark ? $"Risk of {events} in the next {Prose.Years(landmark.Window)}"
                : Measure == Measure.Years ? $"Time lost to {events}"
                : $"Risk of {events}";
        }
    }

    /// <summary>Every curve that a report judged, in the calculator's order.</summary>
    public static IEnumerable<AccuracyFigures> Of(Calculator calculator, ValidationReport report) =>
        from model in calculator.Models
        from entry in report.Models.GetValueOrDefault(model.Name) ?? []
        select new AccuracyFigures(calculator, model, entry.Key, entry.Value);

    public string When(double time) =>
        model is not LandmarkModel ? $"at {Prose.Years(time)}"
        : time == 0 ? $"at {calculator.About.Origin}"
        : $"after {Prose.Years(time)} survived";

    public IEnumerable<LineChart> All() => [.. Plots(), .. OverTime()];

    public IEnumerable<LineChart> Plots() =>
        [.. (accuracy.Calibration ?? []).Select(Calibration), .. (accuracy.Decision ?? []).Select(Decision)];

    public LineChart Calibration(Calibration plot)
    {
        var risk = Measure == Measure.Probability;
        var top = Math.Min(1.05 * Math.Max(plot.Upper.Max(), plot.Predicted.Max()), risk ? 1 : double.PositiveInfinity);
        return new()
        {
            Title = $"Calibration {When(plot.Time)}",
            XLabel = risk ? "Predicted risk" : "Predicted years lost",
            YLabel = risk ? "Observed risk" : "Observed years lost",
            Series =
            [
                new("", new([0, top], [0, top]), Palette.Muted, Stroke.Dotted),
                new("Groups of patients", plot.AsCurve(), look.Colour, Joining: Joining.Points),
            ],
            XRange = new(0, top),
            YRange = new(0, top),
            Percent = risk,
            XPercent = risk,
        };
    }

    public LineChart Decision(DecisionCurve plot)
    {
        var top = Math.Max(1.05 * plot.Upper.Max(), 0.001);
        return new()
        {
            Title = $"Decision curve {When(plot.Time)}",
            XLabel = "Risk at which one would act",
            YLabel = "Net benefit",
            Series =
            [
                new("Act by the model", plot.AsCurve(), look.Colour),
                new("Act for everybody", new(plot.Thresholds, plot.TreatAll), Palette.Muted, Stroke.Dashed),
            ],
            YRange = new(-0.15 * top, top),
            Reference = 0,
            XPercent = true,
        };
    }

    public IEnumerable<LineChart> OverTime()
    {
        var timeLost = Measure == Measure.Years;
        LineChart?[] charts =
        [
            Over(
                "Observed and predicted",
                timeLost ? "Years lost" : "Risk",
                ("Observed", accuracy.Observed),
                ("Predicted", accuracy.Expected)
            )
                is { } means
                ? means with
                {
                    Percent = !timeLost,
                }
                : null,
            Over(
                "Discrimination",
                "Share of pairs in the right order",
                ("AUC", accuracy.Auc),
                ("C-index", accuracy.CIndex)
            )
                is { } ranks
                ? ranks with
                {
                    Reference = 0.5,
                    YRange = new(Math.Min(0.5, ranks.Series.Min(series => series.Curve.Lower?.Min() ?? 0)), 1),
                }
                : null,
            Over(
                "Brier score",
                "Score",
                ("Brier (lower is better)", accuracy.Brier),
                ("Scaled Brier (higher is better)", accuracy.ScaledBrier)
            ),
            Over("Prediction error", "Mean absolute error (years)", ("Prediction error", accuracy.PredictionError)),
        ];
        return charts.OfType<LineChart>();
    }

    private LineChart? Over(string title, string yLabel, params (string Label, Curve? Curve)[] curves)
    {
        Series[] series =
        [
            .. curves
                .Index()
                .Where(own => own.Item.Curve is not null)
                .Select(own => new Series(
                    own.Item.Label,
                    own.Item.Curve!,
                    own.Index == 0 ? look.Colour : Palette.Scenario(3),
                    own.Index == 0 ? Stroke.Solid : Stroke.Dashed,
                    model.IsContinuous ? Joining.Line : Joining.Points
                )),
        ];
        return series.Length == 0
            ? null
            : new()
            {
                Title = title,
                XLabel = TimeLabel,
                YLabel = yLabel,
                Series = series,
            };
    }
}
