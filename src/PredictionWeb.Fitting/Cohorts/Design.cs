using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// The design columns of some of a cohort's covariates, centred and scaled.
/// </summary>
public sealed class Design
{
    private const double CollinearBelow = 1e-11;
    private const double RoundingError = 1e-12;
    private const double SmallestScale = 1e-100;
    private const double SmallestScalePerMean = 1e-6;

    /// <summary>A term is named as a cause of collinearity when its regression weight is above this.</summary>
    private const double NegligibleWeight = 1e-4;

    private Design(Variable[] variables)
    {
        Variables = variables;
        Terms = [.. variables.SelectMany(variable => variable.Covariate.Terms())];
        Owners = [.. variables.SelectMany(variable => Enumerable.Repeat(variable.Covariate, variable.Covariate.Width))];
        Standard = [.. variables.SelectMany(variable => variable.Columns).Select(Invertible)];
        Columns = Array.ConvertAll(Standard, column => column.Values);
    }

    public Variable[] Variables { get; }

    public string[] Terms { get; }

    /// <summary>The covariate that each column belongs to.</summary>
    public Covariate[] Owners { get; }

    public StandardColumn[] Standard { get; }

    /// <summary>The standardised values, as <c>Columns[column][patient]</c>.</summary>
    public double[][] Columns { get; }

    public int Width => Columns.Length;

    /// <summary>Refuses an empty level, a constant column and a column that others determine, by name.</summary>
    public static Design Of(Cohort cohort, IEnumerable<string> covariates, FitLimits limits)
    {
        RequireWithin(cohort, covariates, limits);
        return Of([.. covariates.Select(name => cohort[name])]);
    }

    /// <summary>The same for variables whose rows need not be patients.</summary>
    public static Design Of(Variable[] variables)
    {
        foreach (var variable in variables)
        {
            RequireVariation(variable);
            RequireNoEmptyGroup(variable);
            RequireUsableScale(variable);
        }

        var design = new Design(variables);
        design.RequireFullRank(rows: variables.FirstOrDefault()?.Values.Length ?? 0);
        return design;
    }

    /// <summary>For a penalised fit, which needs neither variation nor full rank. What it cannot learn is a notice.</summary>
    public static Design ForTuning(
        Cohort cohort,
        IEnumerable<string> covariates,
        FitLimits limits,
        List<Notice> notices
    )
    {
        RequireWithin(cohort, covariates, limits);
        return ForTuning([.. covariates.Select(name => cohort[name])], notices);
    }

    public static Design ForTuning(Variable[] variables, List<Notice> notices)
    {
        var design = new Design(variables);
        foreach (var variable in design.Variables.Where(variable => variable.History is null))
        {
            if (variable.Columns.All(IsConstant))
            {
                var message =
                    $"{Prose.Quote(variable.Covariate.Name)} is the same for every patient used, "
                    + "so it has no effect in this model. Remove it from the covariates.";
                notices.Add(new(Notice.FewEvents, message));
            }
            else if (!variable.Columns.Any(IsConstant))
            {
                RequireUsableScale(variable);
            }
        }

        return design;
    }

    public static void RequireWithin(Cohort cohort, IEnumerable<string> covariates, FitLimits limits)
    {
        var used = covariates.Select(name => cohort[name].Covariate).ToList();
        var widest = used.MaxBy(covariate => covariate.Width);
        var detail = widest is { Width: > 1 } ? $", {widest.Width} of them for {Prose.Quote(widest.Name)}" : "";
        FitLimits.Require(
            used.Sum(covariate => covariate.Width),
            limits.MaxDesignColumns,
            "design columns" + detail,
            nameof(limits.MaxDesignColumns)
        );
    }

    /// <summary>For effects that are not estimated here, and so need neither variation nor full rank.</summary>
    public static Design WithKnownEffects(Cohort cohort, IEnumerable<string> covariates) =>
        new([.. covariates.Select(name => cohort[name])]);

    public static Design WithKnownEffects(Variable[] variables) => new(variables);

    public int[] ColumnsOf(string covariate) =>
        [.. Enumerable.Range(0, Width).Where(column => Owners[column].Name == covariate)];

    /// <summary>Whether what is left after centring is only rounding error.</summary>
    private static bool IsConstant(StandardColumn column) => column.Scale <= RoundingError * Math.Abs(column.Mean);

    /// <summary>A constant column is all 0 whatever its scale, so it can have one that may be divided by.</summary>
    private static StandardColumn Invertible(StandardColumn column) =>
        IsConstant(column) ? new(new double[column.Values.Length], column.Mean, 1) : column;

    private static void RequireVariation(Variable variable)
    {
        var covariate = variable.Covariate;
        var first = variable.Values[0];
        var varies = variable.Values.AsSpan().ContainsAnyExcept(first);
        if (!varies)
        {
            throw new RefusalException(
                $"{Prose.Quote(covariate.Name)} is {Prose.Quote(covariate.Describe(first))} for every patient used, "
                    + "so its effect cannot be estimated. Remove it from the covariates."
            );
        }
    }

    private static void RequireNoEmptyGroup(Variable variable)
    {
        var covariate = variable.Covariate;
        var groups = covariate.Groups();
        if (groups is null)
        {
            return;
        }

        var empty = Array.IndexOf(variable.GroupCounts(), 0);
        if (empty >= 0)
        {
            throw new RefusalException(
                $"No patient used has {Prose.Quote(covariate.Name)} = {Prose.Quote(groups[empty])}. "
                    + $"Remove that from its '{(covariate.Cuts is null ? "levels" : "cuts")}'."
            );
        }
    }

    private static void RequireUsableScale(Variable variable)
    {
        if (variable.Columns.Any(HasUnusableScale))
        {
            throw new RefusalException(
                $"The values of {Prose.Quote(variable.Covariate.Name)} are too extreme, "
                    + "or differ too little for their size, to compute with. "
                    + "Change their unit, or subtract a typical value."
            );
        }
    }

    private static bool HasUnusableScale(StandardColumn column)
    {
        var isExtreme = !double.IsFinite(column.Scale) || column.Scale < SmallestScale;
        var isNearlyConstant = column.Scale < SmallestScalePerMean * Math.Abs(column.Mean);
        return isExtreme || isNearlyConstant;
    }

    private void RequireFullRank(int rows)
    {
        var products = CrossProducts.Of(Columns, rows);
        if (Cholesky.Factor(products, out var column, CollinearBelow) is not null)
        {
            return;
        }

        // Regress the first dependent column on the columns before it.
        var earlier = Cholesky.Factor([.. products[..column].Select(row => row[..column])], out _, 0)!;
        var weights = earlier.Solve(products[column].AsSpan(0, column));
        var partners = Terms[..column].Where((_, term) => Math.Abs(weights[term]) > NegligibleWeight);
        throw new RefusalException(
            $"{Prose.Quote(Terms[column])} is collinear with {Prose.List(partners.Select(Prose.Quote))}: "
                + "it adds no information. Remove one of these covariates, or merge the levels concerned."
        );
    }
}
