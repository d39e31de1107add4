using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>The values of a calculator's covariates in every row of a table.</summary>
internal sealed class BatchCovariates
{
    private readonly Covariate[] covariates;

    /// <summary>Null for an onset that the table does not give.</summary>
    private readonly CovariateValues?[] values;

    public BatchCovariates(Calculator calculator, Table table)
    {
        covariates = calculator.Covariates;
        var sources = CovariateColumn.Of(calculator);
        var claims = sources.SelectMany(source => source.Headings).CountBy(CellText.Key).ToDictionary();
        bool IsShared(string heading) => claims[CellText.Key(heading)] > 1;

        values = Array.ConvertAll(sources, source => source.Read(table, IsShared));
        RequireEveryColumn(table);
        Assumptions = [.. values.SelectMany(found => found?.Assumptions ?? []).Distinct()];
        DropOnsetsInOtherCodes();
        if (RepeatedRows.In(table, new StoredReading(calculator)) is { } rows)
        {
            CovariateValues? Completed(CovariateValues? found, Covariate covariate) =>
                found is null ? null : rows.Completed(found, covariate);

            values = [.. values.Zip(covariates, Completed)];
        }
    }

    /// <summary>A sentence for each thing that was assumed of a column as a whole.</summary>
    public List<string> Assumptions { get; }

    /// <summary>Every column that may be read, with the values that are expected in them.</summary>
    public static WantedColumns Wanted(Calculator calculator)
    {
        var sources = CovariateColumn.Of(calculator);
        var headings = sources.SelectMany(source => source.Headings.Concat(source.DateHeadings));
        return new(
            headings.Concat(RepeatedRows.Headings(new StoredReading(calculator))),
            sources.SelectMany(source => source.Values)
        );
    }

    /// <summary>Whether the table has every covariate that the model reads.</summary>
    public bool Suit(Model model) =>
        model.Inputs().All(name => values[Array.FindIndex(covariates, other => other.Name == name)] is not null);

    public CovariateCell[] At(int row) => Array.ConvertAll(values, found => found?.At(row) ?? new(double.NaN));

    private void RequireEveryColumn(Table table)
    {
        var absent = covariates.Where((covariate, index) => values[index] is null && !covariate.Onset);
        var names = absent.Select(covariate => covariate.Name).ToList();
        if (names.Count > 0)
        {
            const string remedy = "Give it a column for each of the calculator's covariates.";
            throw new RefusalException(FileNotices.NoColumn(names, table.ColumnNames, remedy), names[0]);
        }
    }

    /// <summary>
    /// A cohort's file may use an onset's name for its date, or for whether it ever happened. Neither says what was
    /// known after some years.
    /// </summary>
    private void DropOnsetsInOtherCodes()
    {
        foreach (var (index, covariate) in covariates.Index().Where(covariate => covariate.Item.Onset))
        {
            var filled = values[index]?.Cells.Where(cell => !cell.IsEmpty).ToList() ?? [];
            if (filled.Count > 0 && filled.TrueForAll(cell => cell.Problem is not null))
            {
                values[index] = null;
                Assumptions.Add(
                    $"The column for {Prose.Quote(covariate.Name)} does not hold {Prose.Choices(covariate.Levels!)}, "
                        + "so it is not read, and the models that need it are left out."
                );
            }
        }
    }
}
