using PredictionWeb.Charts;

namespace PredictionWeb.Reports.ModelCards;

/// <summary>
/// The poor results of a validation. The summary table shows one time only, and must not hide a failure at another.
/// </summary>
internal static class Weaknesses
{
    /// <summary>A ratio of observed to predicted is poor beyond this factor, if its interval excludes 1.</summary>
    private const double MiscalibrationFactor = 1.25;

    private const double ChanceConcordance = 0.5;

    private static readonly Check[] Checks =
    [
        new("was predicted too low", accuracy => accuracy.ObservedOverExpected, IsUnderestimated),
        new("was predicted too high", accuracy => accuracy.ObservedOverExpected, IsOverestimated),
        new(
            "was predicted no better than by giving every patient the cohort's average",
            accuracy => accuracy.ScaledBrier,
            score => score.Estimate <= 0
        ),
        new(
            "was not shown to be ranked better than by chance",
            accuracy => accuracy.CIndex,
            concordance => concordance.Lower <= ChanceConcordance
        ),
    ];

    /// <summary>A model that gives risks is assessed by those, since its time lost follows from them.</summary>
    public static IEnumerable<string> Of(Calculator calculator, IEnumerable<AccuracyFigures> curves) =>
        from modelCurves in curves.GroupBy(curve => curve.Model.Name)
        from curve in modelCurves
        where curve.Measure == modelCurves.First().Measure
        from finding in Findings(curve)
        select new ModelWords(calculator, curve.Model).Numbered(finding);

    private static bool IsUnderestimated(Point ratio) => ratio.Estimate > MiscalibrationFactor && ratio.Lower > 1;

    private static bool IsOverestimated(Point ratio) => ratio.Estimate < 1 / MiscalibrationFactor && ratio.Upper < 1;

    private static IEnumerable<string> Findings(AccuracyFigures curve)
    {
        foreach (var check in Checks)
        {
            var measure = check.Measure(curve.Accuracy);
            var poorTimes = Array.FindAll(measure?.Times ?? [], time => check.IsPoor(Point.Of(measure, time)!));
            if (poorTimes.Length > 0)
            {
                var when = $"{curve.TimeLabel.ToLowerInvariant()}: {Prose.List(poorTimes.Select(Prose.Number))}";
                yield return $"The {Prose.Lower(curve.Title)} {check.Finding} ({when}).";
            }
        }
    }

    private sealed record Check(string Finding, Func<Accuracy, Curve?> Measure, Func<Point, bool> IsPoor);
}
