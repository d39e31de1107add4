using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>The design columns of some of a cohort's covariates, centred and scaled, and known to be of full rank.</summary>
public sealed class Design
{
    private const double CollinearBelow = 1e-11;

    private Design(Variable[] variables)
    {
        Variables = variables;
        Terms = [.. variables.SelectMany(variable => variable.Covariate.Terms())];
        Owners = [.. variables.SelectMany(variable => Enumerable.Repeat(variable.Covariate, variable.Covariate.Width))];
        Standard = [.. variables.SelectMany(variable => variable.Columns).Select(column => column.Invertible())];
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
        Variable[] variables = [.. covariates.Select(name => cohort[name])];
        RequireWithin(cohort, covariates, limits);
        Array.ForEach(variables, RequireVariation);
        var design = new Design(variables);
        design.RequireFullRank(cohort.Count);
        return design;
    }

    public static void RequireWithin(Cohort cohort, IEnumerable<string> covariates, FitLimits limits)
    {
        var used = covariates.Select(name => cohort[name].Covariate).ToList();
        var widest = used.MaxBy(covariate => covariate.Width) is { Width: > 1 } own
            ? $", {own.Width} of them for {Prose.Quote(own.Name)}"
            : "";
        FitLimits.Require(
            used.Sum(covariate => covariate.Width),
            limits.MaxDesignColumns,
            "design columns" + widest,
            nameof(limits.MaxDesignColumns)
        );
    }

    /// <summary>For effects that are not estimated here, and so need neither variation nor full rank.</summary>
    public static Design WithKnownEffects(Cohort cohort, IEnumerable<string> covariates) =>
        new([.. covariates.Select(name => cohort[name])]);

    public int[] ColumnsOf(string covariate) =>
        [.. Enumerable.Range(0, Width).Where(column => Owners[column].Name == covariate)];

    private static void RequireVariation(Variable variable)
    {
        var covariate = variable.Covariate;
        if (!variable.Values.AsSpan().ContainsAnyExcept(variable.Values[0]))
        {
            throw new RefusalException(
                $"{Prose.Quote(covariate.Name)} is {Prose.Quote(covariate.Describe(variable.Values[0]))} for every patient used, "
                    + "so its effect cannot be estimated. Remove it from the covariates."
            );
        }

        if (covariate.Groups() is { } groups && Array.IndexOf(variable.GroupCounts(), 0) is >= 0 and var empty)
        {
            throw new RefusalException(
                $"No patient used has {Prose.Quote(covariate.Name)} = {Prose.Quote(groups[empty])}. "
                    + $"Remove that from its '{(covariate.Cuts is null ? "levels" : "cuts")}'."
            );
        }

        if (
            variable.Columns.Any(column =>
                !double.IsFinite(column.Scale) || column.Scale < 1e-100 || column.Scale < 1e-6 * Math.Abs(column.Mean)
            )
        )
        {
            throw new RefusalException(
                $"The values of {Prose.Quote(covariate.Name)} are too extreme, or differ too little for their size, to compute with. "
                    + "Change their unit, or subtract a typical value."
            );
        }
    }

    private void RequireFullRank(int patients)
    {
        var products = CrossProducts.Of(Columns, patients);
        if (Cholesky.Factor(products, out var column, CollinearBelow) is not null)
        {
            return;
        }

        var earlier = Cholesky.Factor([.. products[..column].Select(row => row[..column])], out _, 0)!;
        var partners = earlier
            .Solve(products[column].AsSpan(0, column))
            .Index()
            .Where(weight => Math.Abs(weight.Item) > 1e-4)
            .Select(weight => Prose.Quote(Terms[weight.Index]));
        throw new RefusalException(
            $"{Prose.Quote(Terms[column])} is collinear with {Prose.List(partners)}: it says nothing that they do not. "
                + "Remove one of these covariates, or merge the levels concerned."
        );
    }
}
