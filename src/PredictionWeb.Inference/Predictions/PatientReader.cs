using System.Globalization;
using System.Text.Json;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>Turns typed values into a patient. The form, the API and the command line all pass through here.</summary>
internal static class PatientReader
{
    /// <summary>Limits the work and the length of the message for a request with very many wrong names.</summary>
    private const int MaxProblems = 20;

    public static Patient Read(Calculator calculator, IReadOnlyDictionary<string, JsonElement> values) =>
        Read(calculator, values.ToDictionary(pair => pair.Key, pair => TextOf(pair.Value)));

    /// <summary>A null value means unknown. Names and levels match regardless of case and surrounding spaces.</summary>
    public static Patient Read(Calculator calculator, IReadOnlyDictionary<string, string?> texts)
    {
        var problems = Collect(calculator, texts, out var values);
        if (problems.Count > 0)
        {
            var sentences = problems
                .Take(MaxProblems)
                .Select(problem => $"{Prose.Quote(problem.Name)} {problem.Problem}");
            throw new RefusalException(string.Join(" ", sentences), "patient." + problems[0].Name);
        }

        return new(calculator.Covariates, values);
    }

    /// <summary>Each problem completes a sentence that starts with the covariate's name or label.</summary>
    public static List<(string Name, string Problem)> Problems(
        Calculator calculator,
        IReadOnlyDictionary<string, string?> texts
    ) => Collect(calculator, texts, out _);

    /// <summary>Reads one value, and returns what is wrong with it or null.</summary>
    public static string? TryRead(Covariate covariate, string? text, out double value)
    {
        value = double.NaN;
        if (text is null)
        {
            return covariate.Average is null
                ? "cannot be unknown, because this published model has no cohort average to use instead. Give a value."
                : null;
        }

        if (covariate.Levels is { } levels)
        {
            value = IndexOfLevel(levels, text);
            return value < 0 ? $"must be {Prose.Choices(levels)}, not {Prose.Quote(text)}." : null;
        }

        if (!IsNumber(text, out value))
        {
            return $"must be a number such as 12 or 12.5, not {Prose.Quote(text)}.";
        }

        var requirement = covariate.Requirement(value);
        return requirement is null ? null : $"must be {requirement}, not {Prose.Number(value)}.";
    }

    private static string? TextOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.String => value.GetString(),
            _ => value.GetRawText(),
        };

    /// <summary>Finds a level by its name, or else by its value, so that "2.0" finds the level "2".</summary>
    private static int IndexOfLevel(string[] levels, string text)
    {
        var index = Array.FindIndex(levels, level => Prose.SameName(level, text));
        if (index < 0 && IsNumber(text, out var code))
        {
            return Array.FindIndex(levels, level => IsNumber(level, out var levelCode) && levelCode == code);
        }

        return index;
    }

    private static List<(string Name, string Problem)> Collect(
        Calculator calculator,
        IReadOnlyDictionary<string, string?> texts,
        out double[] values
    )
    {
        var covariates = calculator.Covariates;
        var problems = new List<(string Name, string Problem)>();
        var given = new bool[covariates.Length];
        values = new double[covariates.Length];
        Array.Fill(values, double.NaN);
        foreach (var (name, text) in texts.Take(covariates.Length + MaxProblems))
        {
            var index = Array.FindIndex(covariates, covariate => Prose.SameName(covariate.Name, name));
            if (index < 0)
            {
                problems.Add((name, UnknownNameProblem(name, covariates)));
                continue;
            }

            var problem = given[index]
                ? "is given twice. Keep one."
                : TryRead(covariates[index], text, out values[index]);
            if (problem is not null)
            {
                problems.Add((covariates[index].Name, problem));
            }

            given[index] = true;
        }

        var missing = covariates.Where((covariate, index) => !given[index] && !covariate.Onset);
        problems.AddRange(missing.Select(covariate => (covariate.Name, MissingProblem(covariate))));
        return problems;
    }

    private static string UnknownNameProblem(string name, Covariate[] covariates)
    {
        var names = Array.ConvertAll(covariates, covariate => covariate.Name);
        var accepted = Prose.List(names.DefaultIfEmpty("none"), most: 30);
        return $"is not a covariate of this calculator.{Prose.Suggestion(name, names)} It takes {accepted}.";
    }

    private static string MissingProblem(Covariate covariate) =>
        covariate.Average is null ? "is missing. Give a value." : "is missing. Give a value, or null if it is unknown.";

    private static bool IsNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
