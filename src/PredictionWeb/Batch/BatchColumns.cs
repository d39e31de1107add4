using System.Globalization;

namespace PredictionWeb.Batch;

/// <summary>One curve of one model at one time.</summary>
public sealed record ResultColumn(string Model, string Curve, double Time, bool HasInterval)
{
    public string Heading => string.Create(CultureInfo.InvariantCulture, $"{Model}.{Curve}.{Time}y");

    public IEnumerable<string> Headings => HasInterval ? [Heading, Heading + ".lower", Heading + ".upper"] : [Heading];

    /// <summary>Null if the row was refused, or lacks an onset that the model reads.</summary>
    public Curve? CurveIn(Prediction? prediction) =>
        prediction?.Models.GetValueOrDefault(Model)?.Curves.GetValueOrDefault(Curve);
}

/// <summary>The times of a batch, and the results that they give for every patient.</summary>
public sealed record BatchColumns(double[] Times, bool AreRequested, ResultColumn[] Results)
{
    private static readonly double[] DefaultYears = [1, 5, 10];

    /// <summary>
    /// Without <paramref name="requested"/> times, each model gives those of the default years that it answers, or else
    /// its last.
    /// </summary>
    public static BatchColumns Of(Calculator calculator, double[]? requested, int maxTimes)
    {
        Predictor.CheckTimes(requested, maxTimes);
        var times = WithoutTies(requested ?? DefaultTimes(calculator));
        ResultColumn[] results =
        [
            .. from model in calculator.Models
            from curve in model.Curves()
            from time in times.Where(model.Answers)
            select new ResultColumn(model.Name, curve.Name, time, model.HasCovariance),
        ];
        if (results.Length == 0)
        {
            throw NoModelAnswers(calculator, times);
        }

        return new(times, AreRequested: requested is not null, results);
    }

    /// <summary>
    /// Null if there are none. A comma is refused, since "2,5" is one time in some countries and two in others.
    /// </summary>
    public static double[]? ParseTimes(IReadOnlyCollection<string?> texts) =>
        texts.Count == 0 ? null : [.. texts.Select(ParseTime)];

    private static double ParseTime(string? text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var time);
        if (!isNumber || !double.IsFinite(time))
        {
            throw new RefusalException(
                $"'times' holds {Prose.Quote(text ?? "")}. "
                    + "Give each time separately, as a number of years such as 5 or 2.5.",
                "times"
            );
        }

        // A heading must not show -0.
        return time == 0 ? 0 : time;
    }

    private static double[] DefaultTimes(Calculator calculator) =>
        [
            .. calculator
                .Models.SelectMany(model => DefaultYears.Where(model.Answers).DefaultIfEmpty(LastTime(model)))
                .Order(),
        ];

    /// <summary>The end of the model's range, rounded down to two decimals if the model answers there.</summary>
    private static double LastTime(Model model)
    {
        var rounded = Math.Floor(model.Range.To * 100) / 100;
        return model.Answers(rounded) ? rounded : model.Range.To;
    }

    private static double[] WithoutTies(double[] times)
    {
        bool IsFirst(double time, int index) => !times.Take(index).Any(earlier => Inference.Times.Tied(earlier, time));
        return [.. times.Where(IsFirst)];
    }

    private static RefusalException NoModelAnswers(Calculator calculator, double[] times)
    {
        var years = Prose.List(times.Select(Prose.Number), "or");
        var ranges = calculator.Models.Select(model =>
            $"{Prose.Quote(model.Name)} answers {model.DescribePublicRange()}"
        );
        return new($"No model answers at year {years}: {Prose.List(ranges)}. Choose other 'times'.", "times");
    }
}
