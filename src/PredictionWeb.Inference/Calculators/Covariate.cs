using System.Globalization;
using System.Text.Json.Serialization;
using PredictionWeb.Inference.Imputation;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.Calculators;

public enum CovariateType
{
    Number,
    Category,
}

public enum Transform
{
    Log,
    Log1p,
}

/// <summary>
/// One field of the form, and how its value becomes design columns. The coding is fixed at the fit and stored.
/// A value is a double throughout: the number itself, or the index of a level.
/// </summary>
public sealed record Covariate
{
    public required string Name { get; init; }

    public required CovariateType Type { get; init; }

    public string? Label { get; init; }

    public string? Help { get; init; }

    public string? Unit { get; init; }

    /// <summary>Whether the page offers to compare the patient with and without it.</summary>
    public bool Treatment { get; init; }

    /// <summary>
    /// Whether it changes from "no" to "yes" during follow-up, as a recurrence does. A request may leave it out.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Onset { get; init; }

    /// <summary>Whether it is measured again at each visit. A landmark model takes its present value.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Updated { get; init; }

    /// <summary>The first level is the reference.</summary>
    public string[]? Levels { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    public Transform? Transform { get; init; }

    /// <summary>Knots of a restricted cubic spline in the transformed value.</summary>
    public double[]? Knots { get; init; }

    /// <summary>What automatic tuning chose for a number.</summary>
    public NumberShape? Shape { get; init; }

    /// <summary>Each cut starts a band; the lowest band is the reference.</summary>
    public double[]? Cuts { get; init; }

    /// <summary>Subtracted from a number, for a published model that counts age from 60, say.</summary>
    public double? Centre { get; init; }

    /// <summary>
    /// Multiplies the columns, for a published model that counts per ten years or scores a treatment.
    /// </summary>
    public double? Factor { get; init; }

    /// <summary>The values seen in the cohort; a patient beyond them gets a notice.</summary>
    public Interval? Observed { get; init; }

    /// <summary>The start of an open last group such as "90+", which hides how high the cohort's values went.</summary>
    public double? OpenFrom { get; init; }

    /// <summary>What replaces an unknown value. A published model has none.</summary>
    public CovariateAverage? Average { get; init; }

    /// <summary>If present, an unknown value is imputed from the patient's other values, in place of the average.</summary>
    public CovariateDistribution? Distribution { get; init; }

    internal string Title => Label ?? Prose.Capitalised(Name.Replace('_', ' '));

    /// <summary>The number of design columns.</summary>
    internal int Width =>
        this switch
        {
            { Levels: not null } => Levels.Length - 1,
            { Cuts: not null } => Cuts.Length,
            { Knots: not null } => Knots.Length - 1,
            _ => 1,
        };

    /// <summary>The number of columns in the model by which unknown values are imputed.</summary>
    internal int LinearWidth => Levels is null ? 1 : Levels.Length - 1;

    /// <summary>The levels of a category or the bands of a number; null for a number that has no cuts.</summary>
    public string[]? Groups()
    {
        if (Levels is not null)
        {
            return Levels;
        }

        return Cuts is null ? null : BandNames(Cuts);
    }

    public int GroupOf(double value) => Cuts is null ? (int)value : Times.CountUpTo(Cuts, value);

    public IEnumerable<string> Terms()
    {
        if (Groups() is { } groups)
        {
            return groups.Skip(1).Select(group => $"{Name}={group}");
        }

        return Knots is null ? [Name] : RestrictedCubic.Terms(Name, Knots.Length);
    }

    public double Transformed(double value)
    {
        var held = Shape?.Hold(value) ?? value;
        return LogShift() is { } shift ? Math.Log(held + shift) : held;
    }

    /// <summary>The inverse of <see cref="Transformed"/>, for a value within the limits at which it is held.</summary>
    public double Untransformed(double value) => LogShift() is { } shift ? Math.Exp(value) - shift : value;

    /// <summary>The c for which the number is taken as log(value + c); null if it is taken as it is.</summary>
    public double? LogShift() =>
        Transform switch
        {
            Calculators.Transform.Log => 0,
            Calculators.Transform.Log1p => 1,
            _ => Shape?.LogShift,
        };

    /// <summary>Writes the <see cref="Width"/> design columns of a value.</summary>
    public void Encode(double value, Span<double> columns)
    {
        if (Levels is not null || Cuts is not null)
        {
            columns[..Width].Clear();
            var group = GroupOf(value);
            if (group > 0)
            {
                columns[group - 1] = Factor ?? 1;
            }
        }
        else if (Knots is not null)
        {
            RestrictedCubic.Evaluate(Transformed(value), Knots, columns);
            Shape?.Bend(columns);
        }
        else
        {
            columns[0] = (Transformed(value) - (Centre ?? 0)) * (Factor ?? 1);
        }
    }

    /// <summary>What a number must be and this one is not, such as "at least 0"; null when it can be coded.</summary>
    public string? Requirement(double value)
    {
        if (!double.IsFinite(value))
        {
            return "a finite number";
        }

        if (value < Min || value > Max)
        {
            return Limits();
        }

        return Transform switch
        {
            Calculators.Transform.Log when value <= 0 => "above 0",
            Calculators.Transform.Log1p when value < 0 => "at least 0",
            _ => null,
        };
    }

    public string Describe(double value)
    {
        if (double.IsNaN(value))
        {
            return "unknown";
        }

        return Levels is not null ? Levels[(int)value] : $"{Prose.Number(value)} {Unit}".TrimEnd();
    }

    private string Limits() =>
        (Min, Max) switch
        {
            ({ } min, { } max) => $"between {Prose.Number(min)} and {Prose.Number(max)}",
            ({ } min, null) => $"at least {Prose.Number(min)}",
            _ => $"at most {Prose.Number(Max.GetValueOrDefault())}",
        };

    private static string[] BandNames(double[] cuts)
    {
        var innerBands = cuts.Zip(cuts.Skip(1), (from, to) => $"{Exact(from)} to <{Exact(to)}");
        return [$"<{Exact(cuts[0])}", .. innerBands, $">={Exact(cuts[^1])}"];
    }

    private static string Exact(double value) => value.ToString(CultureInfo.InvariantCulture);
}

/// <summary>The cohort's mean number or commonest level, and the means of the design columns.</summary>
public sealed record CovariateAverage(double Value, double[] Columns);
