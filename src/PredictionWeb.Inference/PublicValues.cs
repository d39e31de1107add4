using System.Globalization;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference;

/// <summary>
/// The ranges and knots that anyone may read. An exact extreme is one patient's value, so a range of values is rounded
/// outwards. A range in which a model answers is rounded inwards, so that it promises no more than the model gives.
/// </summary>
public static class PublicValues
{
    private const int MostValueSteps = 10;
    private const int MostTimeSteps = 40;
    private const double LongestTimeStep = 1;
    private const double AgeStep = 5;

    /// <summary>The part of a step by which arithmetic may miss a round number.</summary>
    private const double Slack = 1e-9;

    /// <summary>The range of the cohort's values; null if it is not known.</summary>
    public static Interval? Observed(Covariate covariate) =>
        covariate.Observed is { } observed ? Around(covariate, observed) : null;

    /// <summary>Round limits around a range of a covariate's values. A paper's range is kept as it is.</summary>
    public static Interval Around(Covariate covariate, Interval values)
    {
        var isFromPaper = covariate.Average is null;
        if (isFromPaper)
        {
            return values;
        }

        var round = Outwards(values, mustBePositive: covariate.Transform == Transform.Log);
        return new(Math.Max(round.From, covariate.Min ?? round.From), Math.Min(round.To, covariate.Max ?? round.To));
    }

    /// <summary>The times at which a model answers. One that answers at a few times only keeps them.</summary>
    public static Interval Range(Model model) => model.IsContinuous ? Years(model.Range) : model.Range;

    /// <summary>Round times within a span of years.</summary>
    public static Interval Years(Interval span)
    {
        if (span.From >= span.To)
        {
            return span;
        }

        var step = Times.RoundStep((span.To - span.From) / MostTimeSteps);
        return Inwards(span, Math.Min(step, LongestTimeStep));
    }

    /// <summary>Round ages within the ages that a model covers.</summary>
    public static Interval Ages(Interval ages) => Inwards(ages, AgeStep);

    /// <summary>
    /// Ascending knots: the outer ones are rounded outwards, and each inner one to a step that keeps their order.
    /// </summary>
    public static double[] Knots(double[] knots, bool mustBePositive)
    {
        var ends = Outwards(new(knots[0], knots[^1]), mustBePositive);
        var inner = Enumerable.Range(1, knots.Length - 2).Select(index => InnerKnot(knots, index));
        return [ends.From, .. inner, ends.To];
    }

    private static double InnerKnot(double[] knots, int index)
    {
        var gap = Math.Min(knots[index] - knots[index - 1], knots[index + 1] - knots[index]);
        var step = ValueStep(gap);
        return Multiple(Math.Round(knots[index] / step), step);
    }

    private static Interval Outwards(Interval range, bool mustBePositive)
    {
        if (range.From >= range.To)
        {
            return range;
        }

        var step = ValueStep(range.To - range.From);
        var from = Down(range.From, step);
        if (mustBePositive && from <= 0)
        {
            from = PowerOfTenUpTo(range.From);
        }

        return new(from, Up(range.To, step));
    }

    /// <summary>A range that holds fewer than two round numbers is kept as it is.</summary>
    private static Interval Inwards(Interval range, double step)
    {
        var round = new Interval(Up(range.From, step), Down(range.To, step));
        var isWithin = round.From < round.To && range.Contains(round.From) && range.Contains(round.To);
        return isWithin ? round : range;
    }

    /// <summary>The smallest of 1 and 5 times a power of ten that is at least a tenth of the width.</summary>
    private static double ValueStep(double width)
    {
        var least = width / MostValueSteps;
        var power = PowerOfTenUpTo(least);
        double[] steps = [power, 5 * power, 10 * power];
        return Array.Find(steps, step => Times.AtMost(least, step));
    }

    private static double PowerOfTenUpTo(double value) => Math.Pow(10, Math.Floor(Math.Log10(value)));

    private static double Down(double value, double step) => Multiple(Math.Floor(value / step + Slack), step);

    private static double Up(double value, double step) => Multiple(Math.Ceiling(value / step - Slack), step);

    /// <summary>Twelve digits remove the error of multiplying, and adding 0 turns a negative zero into 0.</summary>
    private static double Multiple(double count, double step)
    {
        var digits = (count * step).ToString("G12", CultureInfo.InvariantCulture);
        return double.Parse(digits, CultureInfo.InvariantCulture) + 0;
    }
}
