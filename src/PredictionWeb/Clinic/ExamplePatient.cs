namespace PredictionWeb.Clinic;

/// <summary>A calculator's example as the form shows it. A cohort's median of 51.00068 becomes 51.</summary>
internal static class ExamplePatient
{
    /// <summary>A number with no more decimals than this is kept as its author wrote it.</summary>
    private const int MostDecimalsKept = 2;

    public static Dictionary<string, string?> Of(Calculator calculator) =>
        calculator.Example.ToDictionary(pair => pair.Key, string? (pair) => Readable(calculator, pair.Key, pair.Value));

    private static string Readable(Calculator calculator, string name, string text)
    {
        var covariate = Array.Find(calculator.Covariates, candidate => Prose.SameName(candidate.Name, name));
        if (covariate is not { Levels: null } || PatientReader.TryRead(covariate, text, out var value) is not null)
        {
            return text;
        }

        var rounded = Rounding.Readable(value);
        var isShort = Math.Round(value, MostDecimalsKept) == value;
        return isShort || covariate.Requirement(rounded) is not null ? text : Prose.Number(rounded);
    }
}
