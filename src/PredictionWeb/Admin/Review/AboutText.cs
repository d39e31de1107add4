namespace PredictionWeb.Admin.Review;

/// <summary>One of a calculator's descriptive texts, as a field of a form.</summary>
internal sealed record AboutText(string Label, Func<About, string?> Read, Func<About, string?, About> Write)
{
    private const int SeveralLines = 3;
    private const StringSplitOptions WithoutBlanks =
        StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;

    private static readonly About Defaults = new();

    public static AboutText[] All { get; } =
    [
        new("Target population", about => about.Population, (about, text) => about with { Population = text })
        {
            Help = "For example, “Women who have had surgery for primary breast cancer.”",
        },
        new("Short description of the cohort", about => about.Cohort, (about, text) => about with { Cohort = text })
        {
            Help = "It is shown with every result.",
        },
        new("The patients are called", about => about.Patients, WithPatients)
        {
            Help = "It completes “Of 100 … like this”.",
        },
        new("Follow-up starts at", about => about.Origin, WithOrigin) { Help = "It completes “5 years after …”." },
        new("Description", about => about.Description, (about, text) => about with { Description = text })
        {
            Help = "It is shown in the list of calculators.",
            Lines = SeveralLines,
        },
        new("Caution", about => about.Caution, (about, text) => about with { Caution = text })
        {
            Help = "It is shown on every page of the calculator.",
            Lines = SeveralLines,
        },
        new("Limitations", about => string.Join('\n', about.Limits), WithLimits)
        {
            Help = "Write one on each line.",
            Lines = SeveralLines,
        },
        new("Source to cite", about => about.Citation, (about, text) => about with { Citation = text })
        {
            Lines = SeveralLines,
        },
    ];

    public string? Help { get; init; }

    public int Lines { get; init; }

    private static About WithPatients(About about, string? text) => about with { Patients = text ?? Defaults.Patients };

    private static About WithOrigin(About about, string? text) => about with { Origin = text ?? Defaults.Origin };

    private static About WithLimits(About about, string? text) =>
        about with
        {
            Limits = text?.Split('\n', WithoutBlanks) ?? [],
        };
}
