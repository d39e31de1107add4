namespace PredictionWeb.Batch;

/// <summary>A cell as a covariate's value (NaN for unknown), or the reason why it is none.</summary>
public readonly record struct CovariateCell(double Value, string? Problem = null, Notice? Notice = null)
{
    /// <summary>The file has no value here. That is a problem only to a model that cannot do without one.</summary>
    public bool IsEmpty { get; init; }

    public static CovariateCell Refused(string heading, string problem) =>
        new(double.NaN, $"{Prose.Quote(heading)} {problem}");

    public static CovariateCell Unknown(Covariate covariate, string heading)
    {
        var problem = covariate.Onset ? null : PatientReader.TryRead(covariate, text: null, out _);
        var cell = problem is null ? new(double.NaN) : Refused(heading, problem);
        return cell with { IsEmpty = true };
    }

    /// <summary>A number, if the covariate allows it.</summary>
    public static CovariateCell Checked(Covariate covariate, string heading, double value)
    {
        if (double.IsNaN(value))
        {
            return Unknown(covariate, heading);
        }

        return covariate.Requirement(value) is { } requirement
            ? Refused(heading, $"must be {requirement}, not {Prose.Number(value)}.")
            : new(value);
    }
}

/// <summary>One covariate in every row of a batch.</summary>
/// <param name="Codes">For each row, the index of its cell.</param>
public sealed record CovariateValues(int[] Codes, CovariateCell[] Cells)
{
    /// <summary>A sentence for each thing that was assumed of the column as a whole.</summary>
    public IReadOnlyList<string> Assumptions { get; init; } = [];

    public CovariateCell At(int row) => Cells[Codes[row]];
}
