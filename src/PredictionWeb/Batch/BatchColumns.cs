using System.Globalization;

namespace PredictionWeb.Batch;

/// <summary>One curve of one model at one time.</summary>
public sealed record ResultColumn(string Model, string Curve, double Time, bool HasInterval)
{
    public string Heading => string.Create(CultureInfo.InvariantCulture, $"{Model}.{Curve}.{Time}y");

    public IEnumerable<string> Headings => HasInterval ? [Heading, Heading + ".lower", Heading + ".upper"] : [Heading];
}

/// <summary>The times of a batch, and the results that they give for every patient.</summary>
public sealed record BatchColumns(double[] Times, bool AreAsked, ResultColumn[] Results)
{
    private static readonly double[] UsualTimes = [1, 5, 10];

    /// <summary>Without <paramref name="asked"/> times, each model gives those of the usual years that it answers, or else its last.</summary>
    public static BatchColumns Of(Calculator calculator, double[]? asked, int maxTimes)
    {
        Predictor.CheckTimes(asked, maxTimes);
        var times = asked
            ??
            [
                .. calculator
                    .Models.SelectMany(model => UsualTimes.Where(model.Answers).DefaultIfEmpty(LastTime(model)))
                    .Order(),
            ];
        times = [.. times.Where((time, index) => !times[..index].Any(earlier => Inference.Times.Tied(earlier, time)))];
        ResultColumn[] results =
        [
            .. from model in calculator.Models
            from curve in model.CurveNames()
            from time in times.Where(model.Answers)
            select new ResultColumn(model.Name, curve, time, model.HasCovariance),
        ];
        return results.Length > 0
            ? new(times, asked is not null, results)
            : throw new RefusalException(
                $"No model answers at year {Prose.List(times.Select(Prose.Number), "or")}: "
                    + $"{Prose.List(calculator.Models.Select(model => $"{Prose.Quote(model.Name)} answers {model.DescribeRange()}"))}. Choose other 'times'.",
                "times"
            );
    }

    /// <summary>Null if there are none. A comma is refused, since "2,5" is one time in some countries and two in others.</summary>
    public static double[]? ParseTimes(IReadOnlyCollection<string?> texts) =>
        texts.Count == 0
            ? null
            :
            [
                .. texts.Select(text =>
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var time)
                    && double.IsFinite(time)
                        ? time + 0
                        : throw new RefusalException(
                            $"'times' holds {Prose.Quote(text ?? "")}. Give each time apart, as a number of years such as 5 or 2.5.",
                            "times"
                        )
                ),
            ];

    private static double LastTime(Model model) =>
        Math.Floor(model.Range.To * 100) / 100 is var round && model.Answers(round) ? round : model.Range.To;
}
