using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Tuning;

/// <summary>
/// One column of a tuned model, on the scale on which it is penalised. <c>Direction</c> holds the method's standardised
/// coefficients θ when this column's coefficient is 1 and all others are 0. <c>Start</c> is where the search begins.
/// </summary>
public sealed record TunedTerm(PenaltyGroup Group, double[] Direction, double Start = 0)
{
    /// <summary>The last level's effect in a trend, in units of a single level's effect.</summary>
    private const double TrendRange = 2;

    /// <summary>Whether the term only combines others, so that it changes their penalty and adds no parameter.</summary>
    public bool IsCombination { get; init; }

    /// <summary>The unpenalised coefficient at <paramref name="index"/>, among <paramref name="size"/>.</summary>
    public static TunedTerm Baseline(int index, int size, double start = 0) =>
        new(PenaltyGroup.Baseline, TimePowers.Unit(index, size), start);

    /// <summary>
    /// The design's columns, whose coefficients stand side by side from <paramref name="first"/> on. After them comes a
    /// trend over the levels of each category, so that effects which rise in order, as with stage, are shrunk less.
    /// </summary>
    public static IEnumerable<TunedTerm> MainEffects(Design design, int first, int size)
    {
        for (var column = 0; column < design.Width; column++)
        {
            var direction = new double[size];
            direction[first + column] = SpreadOf(design, column);
            yield return new(IsLinear(design, column) ? PenaltyGroup.Linear : PenaltyGroup.Curved, direction);
        }

        foreach (var covariate in design.Variables.Select(variable => variable.Covariate))
        {
            if (covariate.Groups() is { Length: > 2 })
            {
                yield return Trend(design, design.ColumnsOf(covariate.Name), first, size);
            }
        }
    }

    /// <summary>Whether a design column is a level's, or the first of a number's. Only such effects vary with time.</summary>
    public static bool IsLinear(Design design, int column)
    {
        var covariate = design.Owners[column];
        var isFirst = column == 0 || design.Owners[column - 1].Name != covariate.Name;
        return isFirst || covariate.Groups() is not null;
    }

    /// <summary>
    /// The standard deviation of a column as it is penalised. A level's column stays 0/1, and a number is divided by
    /// two standard deviations, so that the two are comparable (Gelman, Stat Med 2008;27:2865).
    /// </summary>
    public static double SpreadOf(Design design, int column)
    {
        if (design.Owners[column].Groups() is not null)
        {
            return design.Standard[column].Scale;
        }

        return IsLinear(design, column) ? 0.5 : 1;
    }

    private static TunedTerm Trend(Design design, int[] columns, int first, int size)
    {
        var direction = new double[size];
        foreach (var (index, column) in columns.Index())
        {
            direction[first + column] = TrendRange * (index + 1) / columns.Length * SpreadOf(design, column);
        }

        return new(PenaltyGroup.Linear, direction) { IsCombination = true };
    }
}
