using System.Globalization;
using PredictionWeb.Charts;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Clinic.Results;

/// <summary>One question, and one model's answer to it in words, figures and a table.</summary>
public sealed record Card(string Kind, string Question, Quantity Lead, string[] Curves)
{
    public Model Model => Lead.Model;

    private Outlook Outlook => Lead.Outlook;

    /// <summary>In the order of the page: time lost, years survived, age and time, survival.</summary>
    public static IEnumerable<Card> All(Outlook outlook)
    {
        Card Of(string kind, string question, Model model, double time, params string[] curves) =>
            new(
                kind,
                question,
                new(
                    outlook,
                    model,
                    curves[0],
                    model.Answers(time) ? time : TimeChoices.Nearest(TimeChoices.RoundTimes(model), time)
                ),
                curves
            );
        string[] Incidence(Model model) =>
            TimeChoices.SplitsByCause(model)
                ? [.. model.Outcome.Causes.Select(cause => CurveName.Cif(cause.Name))]
                : [];
        var models = outlook.Calculator.Models;
        return
        [
            .. from model in models
            where
                model == outlook.Choices.TimeLostModel
                || model.CurveNames().SequenceEqual(TimeChoices.TimeLostCurves(model))
            let curves = TimeChoices.TimeLostCurves(model).ToArray()
            let cause = curves.Length == 1
                ? model.Outcome.Causes.First(cause => CurveName.Rmtl(cause.Name) == curves[0]).Label
                : "each cause"
            select Of("time-lost", $"How much time is lost to {cause}?", model, outlook.Horizon, curves),
            .. from model in models
            where model.CurveNames().Contains(CurveName.HazardRatio)
            select Of(
                "dynamic",
                "How does the outlook change with each year survived?",
                model,
                outlook.Survived,
                model.CurveNames().First()
            ),
            .. from model in models.OfType<TwoTimeScalesModel>()
            select Of("surfaces", "How does risk depend on age and time?", model, outlook.Horizon, Incidence(model)),
            .. from model in models
            where model is not TwoTimeScalesModel && model.CurveNames().Contains(CurveName.Survival)
            select Of(
                "survival",
                $"How many are {model.Outcome.EventFree} over time?",
                model,
                outlook.Horizon,
                [CurveName.Survival, .. Incidence(model)]
            ),
        ];
    }

    /// <summary>Each cause's surface with its slice at the patient's age; or one chart of all curves, or of the first curve in all scenarios.</summary>
    public IEnumerable<Chart> Charts() =>
        Model is TwoTimeScalesModel surfaces
            ? Curves.SelectMany(curve =>
                Map(surfaces, curve).Concat(Lines([curve], $"{Look(curve).Title}, at this patient's age"))
            )
        : Outlook.Compares || Curves.Length == 1 ? Lines(Curves[..1], Lead.Look.Title)
        : Lines(Curves, Kind == "survival" ? "Each outcome over time" : "Time lost to each cause");

    public IEnumerable<string> Header() =>
        Columns(Curves)
            .Select(column =>
                (Outlook.Compares ? column.Scenario.Letter + ": " : "")
                + column.Look.Title
                + (column.Look.Measure == Measure.Years ? " (years)" : "")
            )
            .Prepend(Lead.Look.XLabel);

    public IEnumerable<string[]> Rows() =>
        TimeChoices
            .RoundTimes(Model)
            .Where(time => time > 0 || Kind == "dynamic")
            .Select(time =>
                Columns(Curves)
                    .Select(column =>
                    {
                        var (point, measure) = (
                            Point.Of(column.Curve, time) ?? Outlook.At(column.Scenario, Model, column.Name, time)!,
                            column.Look.Measure
                        );
                        return measure == Measure.Years
                            ? $"{point.Estimate:0.0}"
                                + (point.Lower is null ? "" : $" ({point.Lower:0.0} to {point.Upper:0.0})")
                            : Wording.Value(point.Estimate, measure)
                                + (
                                    point is { Lower: { } lower, Upper: { } upper }
                                        ? $" ({Wording.Range(lower, upper, measure)})"
                                        : ""
                                );
                    })
                    .Prepend(Prose.Number(Math.Round(time, 2)))
                    .ToArray()
            );

    /// <summary>Every point of the card's curves and surfaces, unrounded, a row for each.</summary>
    public IEnumerable<string[]> Records()
    {
        static string Exact(double? value) => value?.ToString(CultureInfo.InvariantCulture) ?? "";
        string[] Record(Scenario scenario, string curve, params double?[] values) =>
            [
                Outlook.Calculator.Name,
                Exact(Outlook.Calculator.Version),
                Model.Name,
                Outlook.Compares ? scenario.Label : scenario.Letter,
                curve,
                .. values.Select(Exact),
            ];
        return
        [
            [
                "calculator",
                "version",
                "model",
                "scenario",
                "curve",
                "surface_age",
                "time",
                "estimate",
                "lower",
                "upper",
            ],
            .. Columns(Curves)
                .SelectMany(column =>
                    column.Curve.Times.Select(
                        (time, i) =>
                            Record(
                                column.Scenario,
                                column.Name,
                                null,
                                time,
                                column.Curve.Estimate[i],
                                column.Curve.Lower?[i],
                                column.Curve.Upper?[i]
                            )
                    )
                ),
            .. from map in Outlook.Active.Prediction.Models[Model.Name].Surfaces ?? []
            where Kind == "surfaces" && Curves.Contains(map.Key)
            from age in map.Value.Ages.Index()
            from time in map.Value.Times.Index()
            where Times.AtMost(time.Item, map.Value.Reached[age.Index])
            select Record(
                Outlook.Active,
                map.Key,
                age.Item,
                time.Item,
                map.Value.Estimate[age.Index][time.Index],
                null,
                null
            ),
        ];
    }

    private IEnumerable<Chart> Map(TwoTimeScalesModel model, string curve) =>
        Outlook.Active.Prediction.Models[Model.Name].Surfaces?.GetValueOrDefault(curve) is not { } surface
            ? []
            :
            [
                Look(curve).Chart(Outlook.Calculator, surface, Outlook.Active.Patient.ValueOf(model.Age)) with
                {
                    Title =
                        $"{Look(curve).Title}, at every age{(Outlook.Compares ? $" ({Outlook.Active.Letter})" : "")}",
                    Source = Outlook.Source,
                },
            ];

    /// <summary>More than two bands hide one another, so then only the scenario in the form has its band.</summary>
    private IEnumerable<Chart> Lines(string[] curves, string title)
    {
        var series = (
            from column in Columns(curves)
            let scenario = column.Scenario
            let line = column.Look.Series(
                Model,
                Outlook.Scenarios.Length > 2 && scenario != Outlook.Active
                    ? column.Curve with
                    {
                        Lower = null,
                        Upper = null,
                    }
                    : column.Curve
            )
            select Outlook.Compares
                ? line with
                {
                    Label = scenario.Label,
                    Colour = scenario.Colour,
                    Stroke = scenario.Stroke,
                }
                : line
        ).ToList();
        return series.Count == 0
            ? []
            :
            [
                Lead.Look.Chart(series) with
                {
                    Title = title,
                    Source = Outlook.Source,
                    Mark = Model.IsContinuous && Lead.Time > 0 ? Lead.Time : null,
                    YRange = Lead.Curve is CurveName.Survival or CurveName.DynamicSurvival ? new(0, 1) : null,
                },
            ];
    }

    private CurveLook Look(string curve) => CurveLook.Of(Outlook.Calculator, Model, curve);

    private IEnumerable<(Scenario Scenario, string Name, CurveLook Look, Curve Curve)> Columns(string[] curves) =>
        from name in curves
        from scenario in Outlook.Scenarios
        let curve = scenario.Prediction.Models[Model.Name].Curves[name]
        where curve.Times.Length > 0
        select (scenario, name, Look(name), curve);
}
