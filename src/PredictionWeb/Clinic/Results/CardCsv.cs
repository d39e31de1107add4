using System.Globalization;

namespace PredictionWeb.Clinic.Results;

/// <summary>Every point of a card's curves and surfaces, unrounded, with a record for each.</summary>
internal sealed class CardCsv(Card card)
{
    private static readonly string[] Header =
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
    ];

    private Outlook Outlook => card.Outlook;

    /// <summary>A calculator that failed its checks says so in a further column.</summary>
    public IEnumerable<string[]> Records()
    {
        var points = card.Columns(card.Curves).SelectMany(CurveRecords).Concat(SurfaceRecords());
        if (Outlook.Failure is null)
        {
            return points.Prepend(Header);
        }

        return points.Select(string[] (record) => [.. record, Outlook.BriefFailure]).Prepend([.. Header, "warning"]);
    }

    private static string Exact(double? value) => value?.ToString(CultureInfo.InvariantCulture) ?? "";

    private IEnumerable<string[]> CurveRecords(CardColumn column)
    {
        var curve = column.Curve;
        foreach (var (index, time) in curve.Times.Index())
        {
            var point = new Point(curve.Estimate[index], curve.Lower?[index], curve.Upper?[index]);
            yield return Record(column.Scenario, column.Quantity.Curve, age: null, time, point);
        }
    }

    /// <summary>The page's surfaces have no intervals, which are slow to compute, so they are computed here.</summary>
    private IEnumerable<string[]> SurfaceRecords()
    {
        var surfaces = card.Model.Surfaces(Outlook.Active.Patient, intervals: true) ?? [];
        return card
            .Curves.Where(curve => surfaces.ContainsKey(curve.Name))
            .SelectMany(curve => SurfaceRecords(curve, surfaces[curve.Name]));
    }

    private IEnumerable<string[]> SurfaceRecords(CurveId curve, Surface surface)
    {
        foreach (var (row, age) in surface.Ages.Index())
        {
            foreach (var (column, time) in surface.Times.Index())
            {
                var isWithinFollowUp = Times.AtMost(time, surface.Reached[row]);
                if (isWithinFollowUp)
                {
                    var estimate = surface.Estimate[row][column];
                    var point = new Point(estimate, surface.Lower?[row][column], surface.Upper?[row][column]);
                    yield return Record(Outlook.Active, curve, age, time, point);
                }
            }
        }
    }

    private string[] Record(Scenario scenario, CurveId curve, double? age, double time, Point point) =>
        [
            Outlook.Calculator.Name,
            Exact(Outlook.Calculator.Version),
            card.Model.Name,
            Outlook.Compares ? scenario.Label : scenario.Letter,
            curve.Name,
            Exact(age),
            Exact(time),
            Exact(point.Estimate),
            Exact(point.Lower),
            Exact(point.Upper),
        ];
}
