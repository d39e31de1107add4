using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>The figures of a card.</summary>
internal sealed class CardCharts(Card card)
{
    /// <summary>More bands than this hide one another, so then only the scenario in the form has its band.</summary>
    private const int MostBands = 2;

    private Outlook Outlook => card.Outlook;

    public List<Chart> All() => [.. Candidates().OfType<Chart>()];

    /// <summary>Null stands for a chart that the model cannot give for this patient.</summary>
    private IEnumerable<Chart?> Candidates()
    {
        if (card.Kind == CardKind.Surfaces)
        {
            return card.Curves.SelectMany(SurfaceAndSlice);
        }

        if (Outlook.Compares || card.Curves.Length == 1)
        {
            return [Lines([card.Lead.Curve], card.Lead.Look.Title)];
        }

        var title = card.Kind switch
        {
            CardKind.Survival => "Each outcome over time",
            CardKind.Dynamic => $"Each outcome in the next {Prose.Years(card.Model.PredictionWindow!.Value)}",
            _ => "Time lost to each cause",
        };
        return [Lines(card.Curves, title)];
    }

    private IEnumerable<Chart?> SurfaceAndSlice(CurveId curve)
    {
        var look = CurveLook.Of(Outlook.Calculator, card.Model, curve);
        if (card.SurfaceOf(curve) is { } surface)
        {
            var age = Outlook.Active.Patient.ValueOf(card.Model.AgeCovariate!);
            var scenario = Outlook.Compares ? $" ({Outlook.Active.Letter})" : "";
            var chart = look.Chart(Outlook.Calculator, surface, age);
            yield return chart with
            {
                Title = $"{look.Title}, at every age{scenario}",
                Source = Outlook.FigureSource,
            };
        }

        yield return Lines([curve], $"{look.Title}, at this patient's age");
    }

    private LineChart? Lines(CurveId[] curves, string title)
    {
        var series = card.Columns(curves).Select(SeriesOf).ToList();
        if (series.Count == 0)
        {
            return null;
        }

        var lead = card.Lead;
        var isSurvival = lead.Curve.Kind is CurveKind.Survival or CurveKind.DynamicSurvival;
        return lead.Look.Chart(series) with
        {
            Title = title,
            Source = Outlook.FigureSource,
            Mark = card.Model.IsContinuous && lead.Time > 0 ? lead.Time : null,
            YRange = isSurvival ? new(0, 1) : null,
        };
    }

    private Series SeriesOf(CardColumn column)
    {
        var scenario = column.Scenario;
        var hasBand = Outlook.Scenarios.Length <= MostBands || scenario == Outlook.Active;
        var curve = hasBand ? column.Curve : column.Curve with { Lower = null, Upper = null };
        var series = column.Quantity.Look.Series(card.Model, curve);
        if (!Outlook.Compares)
        {
            return series;
        }

        return series with
        {
            Label = scenario.Label,
            Colour = scenario.Colour,
            Stroke = scenario.Stroke,
        };
    }
}
