using System.Numerics.Tensors;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// The parts of a covariate's coding that come from the cohort: knots, the range seen, and the average.
/// </summary>
internal static class CovariateCoding
{
    public static Cohort Derive(Cohort cohort, CovariateRecipe[] recipes, List<Notice> notices)
    {
        Covariate WithKnots(Variable variable, CovariateRecipe recipe) =>
            variable.Covariate with
            {
                Knots = Knots(variable, recipe.Spline, notices),
            };

        var knotted = cohort.Coded(cohort.Variables.Zip(recipes, WithKnots));
        return knotted.Coded(knotted.Variables.Select(WithAverage));
    }

    public static Characteristic Describe(Variable variable) =>
        variable.Covariate.Levels is { } levels
            ? new(variable.Covariate.Name, Counts: levels.Zip(variable.GroupCounts()).ToDictionary())
            : new(variable.Covariate.Name, Quartiles: Quantiles.Of(variable.Values, 0.25, 0.5, 0.75));

    private static double[]? Knots(Variable variable, int? df, List<Notice> notices)
    {
        if (df is null or 1)
        {
            return null;
        }

        var knots = Quantiles.Knots([.. variable.Values.Select(variable.Covariate.Transformed).Order()], df.Value);
        if (knots.Length <= df)
        {
            notices.Add(
                new(
                    Notice.KnotsReduced,
                    $"{Prose.Quote(variable.Covariate.Name)} has too few different values "
                        + $"for a spline with {df} degrees of freedom, "
                        + $"so it has {Math.Max(knots.Length - 1, 1)}."
                )
            );
        }

        return knots.Length > 2 ? knots : null;
    }

    private static Covariate WithAverage(Variable variable)
    {
        var covariate = variable.Covariate;
        var values = variable.Values;
        var counts = covariate.Groups() is null ? null : variable.GroupCounts();

        // The first group is the reference, and has no design column.
        var groupShares = counts?.Skip(1).Select(count => (double)count / values.Length);
        var columnMeans = groupShares ?? variable.Columns.Select(column => column.Mean);
        if (covariate.Levels is not null)
        {
            var commonestLevel = Array.IndexOf(counts!, counts!.Max());
            return covariate with { Average = new(commonestLevel, [.. columnMeans]) };
        }

        return covariate with
        {
            Observed = new(TensorPrimitives.Min<double>(values), TensorPrimitives.Max<double>(values)),
            OpenFrom = variable.Open is { } open ? values.Where((_, i) => open[i]).Max() : null,
            Average = new(Vectors.Sum(values) / values.Length, [.. columnMeans]),
        };
    }
}
