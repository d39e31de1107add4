using System.Numerics.Tensors;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// The parts of a covariate's coding that come from the cohort: knots, the shape of a tuned number, the range seen, the
/// model for imputation, and the average.
/// </summary>
internal static class CovariateCoding
{
    public static Cohort Derive(Cohort cohort, Recipe recipe, List<Notice> notices)
    {
        var shaped = cohort.Variables.Zip(recipe.Covariates, (variable, declared) =>
            Shaped(variable, declared.Spline, recipe.IsTuned, notices)
        );
        return Completed(cohort.Coded(shaped), imputes: recipe.IsTuned || recipe.Imputes);
    }

    /// <summary>The coding of a tuned recipe that says nothing more of its covariates.</summary>
    public static Cohort Tuned(Cohort cohort)
    {
        var shaped = cohort.Variables.Select(variable => Shaped(variable, spline: null, isTuned: true, notices: []));
        return Completed(cohort.Coded(shaped), imputes: true);
    }

    public static Characteristic Describe(Variable variable)
    {
        var name = variable.Covariate.Name;
        var known = variable.Known();
        var imputed = variable.Gaps is null ? (int?)null : variable.GapCount;
        if (variable.Covariate.Levels is { } levels)
        {
            return new(name, Counts: levels.Zip(variable.GroupCounts()).ToDictionary()) { Imputed = imputed };
        }

        return new(name, Quartiles: Quantiles.Of(known, 0.25, 0.5, 0.75)) { Imputed = imputed };
    }

    /// <summary>Says how many values of which covariates were filled in. Refuses a covariate that has only gaps.</summary>
    public static IEnumerable<Notice> ImputedValues(Cohort cohort)
    {
        var incomplete = cohort.Variables.Where(variable => variable.Gaps is not null).ToList();
        if (incomplete.Count == 0)
        {
            return [];
        }

        if (incomplete.Find(variable => variable.GapCount == cohort.Count) is { } empty)
        {
            throw new RefusalException(
                $"{Prose.Quote(empty.Covariate.Name)} has no value for any patient used, so it cannot be imputed. "
                    + "Check its column and its 'missing' codes, or remove it from the covariates."
            );
        }

        var patients = Enumerable.Range(0, cohort.Count).Count(i => incomplete.Exists(variable => variable.Gaps![i]));
        var counts = incomplete.Select(variable =>
            $"{Prose.Count(variable.GapCount, "value")} of {Prose.Quote(variable.Covariate.Name)}"
        );
        var message =
            $"Missing values were imputed from the other covariates for {patients:N0} of "
            + $"{Prose.Count(cohort.Count, "patient")}: {Prose.List(counts, most: 30)}.";
        return [new(Notice.Imputed, message)];
    }

    private static Cohort Completed(Cohort shaped, bool imputes)
    {
        var filled = imputes ? shaped.Coded(Imputer.WithDistributions(shaped.Variables)) : shaped;
        return filled.Coded(filled.Variables.Select(WithAverage));
    }

    private static Covariate Shaped(Variable variable, int? spline, bool isTuned, List<Notice> notices)
    {
        if (variable.Covariate.Levels is not null)
        {
            return variable.Covariate;
        }

        var known = variable.Known();
        double[] allValues = variable.History is null ? known : [.. known, .. variable.History.AllValues];
        var covariate = variable.Covariate with
        {
            Knots = Knots(variable, spline, notices),
            Observed = new(TensorPrimitives.Min<double>(allValues), TensorPrimitives.Max<double>(allValues)),
            OpenFrom = variable.Open is { } open ? variable.Values.Where((_, i) => open[i]).Max() : null,
        };
        return isTuned ? NumberShapes.Choose(covariate, known, hasGivenSpline: spline is not null) : covariate;
    }

    private static double[]? Knots(Variable variable, int? df, List<Notice> notices)
    {
        if (df is null or 1)
        {
            return null;
        }

        var knots = Quantiles.Knots([.. variable.Known().Select(variable.Covariate.Transformed).Order()], df.Value);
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
        var groupShares = variable.Gaps is null ? counts?.Skip(1).Select(count => (double)count / values.Length) : null;
        var columnMeans = groupShares ?? variable.Columns.Select(column => column.Mean);
        if (covariate.Levels is not null)
        {
            var commonestLevel = Array.IndexOf(counts!, counts!.Max());
            return covariate with { Average = new(commonestLevel, [.. columnMeans]) };
        }

        return covariate with
        {
            Average = new(Vectors.Sum(values) / values.Length, [.. columnMeans]),
        };
    }
}
