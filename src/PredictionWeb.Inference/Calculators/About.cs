namespace PredictionWeb.Inference.Calculators;

/// <summary>The calculator's descriptive text, written by its author.</summary>
public sealed record About
{
    public string? Description { get; init; }

    /// <summary>Who the calculator is for.</summary>
    public string? Population { get; init; }

    /// <summary>The cohort in a line, shown with every result.</summary>
    public string? Cohort { get; init; }

    public string? Citation { get; init; }

    /// <summary>Completes "Of 100 ... like this".</summary>
    public string Patients { get; init; } = "patients";

    /// <summary>Completes "5 years after ...".</summary>
    public string Origin { get; init; } = "diagnosis";

    /// <summary>Shown on every page that shows the calculator's results.</summary>
    public string? Caution { get; init; }

    /// <summary>Shown on the about page.</summary>
    public string[] Limits { get; init; } = [];
}
