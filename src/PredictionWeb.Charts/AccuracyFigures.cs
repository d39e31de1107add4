using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Charts;

/// <summary>The words and figures for the accuracy of one of a model's curves.</summary>
public sealed class AccuracyFigures(Calculator calculator, Model model, string curve, Accuracy accuracy)
{
    private const double UsualHorizon = 5;
    private const double Headroom = 1.05;
    private const double ChanceConcordance = 0.5;

    private readonly CurveLook look = CurveLook.Of(calculator, model, curve);

    public Model Model => model;

    public string Curve => curve;

    /// <summary>The cause that the curve concerns, or null for any event.</summary>
    public string? Cause => model.CurveNamed(curve).Cause;

    public Accuracy Accuracy => accuracy;

    public Measure Measure => look.Measure;

    public string TimeLabel => look.XLabel;

    /// <summary>The one time to quote: the nearest to the verdict's, or the first for a model with a window.</summary>
    public double KeyTime =>
        model.PredictionWindow is null ? accuracy.Times.MinBy(time => Math.Abs(time - Horizon)) : accuracy.Times[0];

    /// <summary>What was predicted, which for a survival curve is the event and not its absence.</summary>
    public string Title
    {
        get
        {
            if (model.PredictionWindow is { } window)
            {
                return $"Risk of {Events()} in the next {Prose.Years(window)}";
            }

            return Measure == Measure.Years ? $"Time lost to {Events()}" : $"Risk of {Events()}";
        }
    }

    private double Horizon => calculator.Verdict?.Time is > 0 ? calculator.Verdict.Time.Value : UsualHorizon;

    /// <summary>Every curve that a report judged, in the calculator's order.</summary>
    public static IEnumerable<AccuracyFigures> Of(Calculator calculator, ValidationReport report) =>
        from model in calculator.Models
        from entry in report.Models.GetValueOrDefault(model.Name) ?? []
        select new AccuracyFigures(calculator, model, entry.Key, entry.Value);

    public string When(double time)
    {
        if (model.PredictionWindow is null)
        {
            return $"at {Prose.Years(time)}";
        }

        return time == 0 ? $"at {calculator.About.Origin}" : $"after {Prose.Years(time)} survived";
    }

    public IEnumerable<LineChart> All() => [.. Plots(), .. OverTime()];

    public IEnumerable<LineChart> Plots() =>
        [.. (accuracy.Calibration ?? []).Select(Calibration), .. (accuracy.Decision ?? []).Select(Decision)];

    public LineChart Calibration(Calibration plot)
    {
        var isRisk = Measure == Measure.Probability;
        var highest = Headroom * Math.Max(plot.Upper.Max(), plot.Predicted.Max());
        var top = isRisk ? Math.Min(highest, 1) : highest;
        var diagonal = new Curve([0, top], [0, top]);
        return new()
        {
            Title = $"Calibration {When(plot.Time)}",
            XLabel = isRisk ? "Predicted risk" : "Predicted years lost",
            YLabel = isRisk ? "Observed risk" : "Observed years lost",
            Series =
            [
                new("", diagonal, Palette.Muted, Stroke.Dotted),
                new("Groups of patients", plot.AsCurve(), look.Colour, Joining: Joining.Points),
            ],
            XRange = new(0, top),
            YRange = new(0, top),
            Percent = isRisk,
            XPercent = isRisk,
        };
    }

    public LineChart Decision(DecisionCurve plot)
    {
        var top = Math.Max(Headroom * plot.Upper.Max(), 0.001);
        return new()
        {
            Title = $"Decision curve {When(plot.Time)}",
            XLabel = "Risk threshold for treatment",
            YLabel = "Net benefit",
            Series =
            [
                new("Treat according to the model", plot.AsCurve(), look.Colour),
                new("Treat all", new(plot.Thresholds, plot.TreatAll), Palette.Muted, Stroke.Dashed),
            ],
            YRange = new(-0.15 * top, top),
            Reference = 0,
            XPercent = true,
        };
    }

    public IEnumerable<LineChart> OverTime()
    {
        LineChart?[] charts = [ObservedAndPredicted(), Discrimination(), BrierScore(), PredictionError()];
        return charts.OfType<LineChart>();
    }

    private string Events()
    {
        var outcome = model.Outcome;
        if (Cause is { } causeName)
        {
            return outcome.Causes[outcome.IndexOf(causeName)].Label;
        }

        var areCausesOfDeath = outcome.Causes.Length > 1 && outcome.EventFree == "alive";
        return areCausesOfDeath
            ? "death from any cause"
            : Prose.List(outcome.Causes.Select(cause => cause.Label), "or");
    }

    private LineChart? ObservedAndPredicted()
    {
        var isTimeLost = Measure == Measure.Years;
        var chart = ChartOverTime(
            "Observed and predicted",
            isTimeLost ? "Years lost" : "Risk",
            ("Observed", accuracy.Observed),
            ("Predicted", accuracy.Expected)
        );
        return chart is null ? null : chart with { Percent = !isTimeLost };
    }

    private LineChart? Discrimination()
    {
        var chart = ChartOverTime(
            "Discrimination",
            "Share of pairs in the right order",
            ("AUC", accuracy.Auc),
            ("C-index", accuracy.CIndex)
        );
        if (chart is null)
        {
            return null;
        }

        var lowest = chart.Series.Min(series => series.Curve.Lower?.Min() ?? 0);
        return chart with { Reference = ChanceConcordance, YRange = new(Math.Min(ChanceConcordance, lowest), 1) };
    }

    private LineChart? BrierScore() =>
        ChartOverTime(
            "Brier score",
            "Score",
            ("Brier (lower is better)", accuracy.Brier),
            ("Scaled Brier (higher is better)", accuracy.ScaledBrier)
        );

    private LineChart? PredictionError() =>
        ChartOverTime(
            "Prediction error",
            "Mean absolute error (years)",
            ("Prediction error", accuracy.PredictionError)
        );

    /// <summary>A chart of those measures that were estimated; null if none was.</summary>
    private LineChart? ChartOverTime(string title, string yLabel, params (string Label, Curve? Curve)[] measures)
    {
        var joining = model.IsContinuous ? Joining.Line : Joining.Points;
        var series = new List<Series>();
        foreach (var (index, measure) in measures.Index())
        {
            if (measure.Curve is not null)
            {
                var colour = index == 0 ? look.Colour : Palette.SecondMeasure;
                var stroke = index == 0 ? Stroke.Solid : Stroke.Dashed;
                series.Add(new(measure.Label, measure.Curve, colour, stroke, joining));
            }
        }

        if (series.Count == 0)
        {
            return null;
        }

        return new()
        {
            Title = title,
            XLabel = TimeLabel,
            YLabel = yLabel,
            Series = series,
        };
    }
}
