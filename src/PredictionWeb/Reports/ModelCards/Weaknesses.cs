using PredictionWeb.Charts;

namespace PredictionWeb.Reports.ModelCards;

/// <summary>Where a validation found a calculator wanting. A table quotes one time only, and must not hide a failure at another.</summary>
internal static class Weaknesses
{
    /// <summary>A ratio of observed to predicted counts from this far above or below 1, if its interval leaves 1 out.</summary>
    private const double Miss = 1.25;

    /// <summary>A model that gives risks is judged by those, since its time lost follows from them.</summary>
    public static IEnumerable<string> Of(Calculator calculator, IEnumerable<AccuracyFigures> curves) =>
        from model in curves.GroupBy(curve => curve.Model.Name)
        from curve in model
        where curve.Measure == model.First().Measure
        from finding in Findings(curve.Accuracy)
        where finding.Times.Count > 0
        let number = new ModelWords(calculator, curve.Model).Number
        select $"{(number is null ? "The" : $"{number}: The")} {Prose.Lower(curve.Title)} {finding.Words} "
            + $"({curve.TimeLabel.ToLowerInvariant()}: {Prose.List(finding.Times.Select(Prose.Number))}).";

    private static (string Words, List<double> Times)[] Findings(Accuracy accuracy) =>
        [
            (
                "was predicted too low",
                Where(accuracy.ObservedOverExpected, point => point is { Estimate: > Miss, Lower: > 1 })
            ),
            (
                "was predicted too high",
                Where(accuracy.ObservedOverExpected, point => point is { Estimate: < 1 / Miss, Upper: < 1 })
            ),
            (
                "was predicted no better than by giving everybody the cohort's own average",
                Where(accuracy.ScaledBrier, point => point.Estimate <= 0)
            ),
            ("was not shown to be ranked better than by chance", Where(accuracy.CIndex, point => point.Lower <= 0.5)),
        ];

    private static List<double> Where(Curve? curve, Func<Point, bool> holds) =>
        [.. curve?.Times.Where(time => holds(Point.Of(curve, time)!)) ?? []];
}
