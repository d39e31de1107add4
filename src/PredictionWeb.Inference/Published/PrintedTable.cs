using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Published;

/// <summary>Builds a paper's covariates and coefficients as a calculator holds them.</summary>
internal static class PrintedTable
{
    public static Covariate Category(string name, string label, params string[] levels) =>
        new()
        {
            Name = name,
            Type = CovariateType.Category,
            Label = label,
            Levels = levels,
        };

    public static Covariate Treatment(string name, string label, params string[] levels) =>
        Category(name, label, levels) with
        {
            Treatment = true,
        };

    public static Covariate Number(string name, string label, string? unit, double min, double max) =>
        new()
        {
            Name = name,
            Type = CovariateType.Number,
            Label = label,
            Unit = unit,
            Min = min,
            Max = max,
        };

    public static string[] Names(this Covariate[] covariates) =>
        Array.ConvertAll(covariates, covariate => covariate.Name);

    public static string[] Terms(this Covariate[] covariates) =>
        [.. covariates.SelectMany(covariate => covariate.Terms())];

    /// <summary>
    /// Places the printed rows among the model's terms. A term that is not printed was dropped by the authors'
    /// selection.
    /// </summary>
    public static Estimates Place(string[] terms, params (string Term, double Estimate, double? Se)[] rows)
    {
        var values = new double[terms.Length];
        var errors = new double[terms.Length];
        foreach (var (term, estimate, se) in rows)
        {
            var index = Array.IndexOf(terms, term);
            values[index] = estimate;
            errors[index] = se ?? 0;
        }

        return new(terms, values)
        {
            StandardErrors = rows.All(row => row.Se is not null) ? errors : null,
            Dropped = [.. terms.Except(rows.Select(row => row.Term))],
        };
    }
}
