using System.Globalization;
using System.Text.Json;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>Turns typed values into a patient. The form, the API and the command line all pass through here.</summary>
internal static class PatientReader
{
    public static Patient Read(Calculator calculator, IReadOnlyDictionary<string, JsonElement> values) =>
        Read(
            calculator,
            values.ToDictionary(
                pair => pair.Key,
                pair =>
                    pair.Value.ValueKind switch
                    {
                        JsonValueKind.Null => null,
                        JsonValueKind.String => pair.Value.GetString(),
                        _ => pair.Value.GetRawText(),
                    }
            )
        );

    /// <summary>A null value means unknown. Names and levels match regardless of case and surrounding spaces.</summary>
    public static Patient Read(Calculator calculator, IReadOnlyDictionary<string, string?> texts)
    {
        var problems = Collect(calculator, texts, out var values);
        return problems.Count == 0
            ? new(calculator.Covariates, values)
            : throw new RefusalException(
                string.Join(" ", problems.Take(20).Select(problem => $"{Prose.Quote(problem.Name)} {problem.Problem}")),
                "patient." + problems[0].Name
            );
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
                ? "cannot be unknown, because this published model gives no cohort average to stand in. Give a value."
                : null;
        }

        if (covariate.Levels is { } levels)
        {
            value = Array.FindIndex(levels, level => Prose.SameName(level, text));
            if (value < 0 && IsNumber(text, out var code))
            {
                value = Array.FindIndex(levels, level => IsNumber(level, out var own) && own == code);
            }

            return value < 0 ? $"must be {Prose.Choices(levels)}, not {Prose.Quote(text)}." : null;
        }

        return !IsNumber(text, out value) ? $"must be a number such as 12 or 12.5, not {Prose.Quote(text)}."
            : covariate.Requirement(value) is { } requirement ? $"must be {requirement}, not {Prose.Number(value)}."
            : null;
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
        foreach (var (name, text) in texts.Take(covariates.Length + 20))
        {
            var index = Array.FindIndex(covariates, covariate => Prose.SameName(covariate.Name, name));
            if (index < 0)
            {
                var names = covariates.Select(covariate => covariate.Name).ToList();
                problems.Add(
                    (
                        name,
                        $"is not a covariate of this calculator.{Prose.Suggestion(name, names)} It takes {Prose.List(names.DefaultIfEmpty("none"), most: 30)}."
                    )
                );
                continue;
            }

            if (
                (given[index] ? "is given twice. Keep one." : TryRead(covariates[index], text, out values[index])) is
                { } problem
            )
            {
                problems.Add((covariates[index].Name, problem));
            }

            given[index] = true;
        }

        problems.AddRange(
            covariates
                .Where((_, index) => !given[index])
                .Select(covariate =>
                    (
                        covariate.Name,
                        covariate.Average is null
                            ? "is missing. Give a value."
                            : "is missing. Give a value, or null if it is unknown."
                    )
                )
        );
        return problems;
    }

    private static bool IsNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
