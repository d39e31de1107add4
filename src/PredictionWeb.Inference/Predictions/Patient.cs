using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

/// <summary>
/// A value for each of a calculator's covariates: a number, the index of a level, or NaN for unknown.
/// </summary>
public sealed class Patient(IReadOnlyList<Covariate> covariates, double[] values)
{
    public IReadOnlyList<Covariate> Covariates => covariates;

    public IReadOnlyList<double> Values => values;

    /// <summary>The patient of whom nothing is known, who is given the cohort's average of everything.</summary>
    public static Patient Average(IReadOnlyList<Covariate> covariates) =>
        new(covariates, [.. covariates.Select(_ => double.NaN)]);

    public Patient With(string name, double value)
    {
        var changed = (double[])values.Clone();
        changed[IndexOf(name)] = value;
        return new(covariates, changed);
    }

    public bool Knows(string name) => !double.IsNaN(values[IndexOf(name)]);

    /// <summary>The value, or the cohort's mean or commonest level if it is unknown.</summary>
    public double ValueOf(string name)
    {
        var index = IndexOf(name);
        return double.IsNaN(values[index]) ? covariates[index].Average!.Value : values[index];
    }

    public int GroupOf(string name) => covariates[IndexOf(name)].GroupOf(ValueOf(name));

    /// <summary>The design columns of the named covariates, side by side.</summary>
    public double[] Design(string[] names)
    {
        var width = 0;
        foreach (var name in names)
        {
            width += covariates[IndexOf(name)].Width;
        }

        var design = new double[width];
        var rest = design.AsSpan();
        foreach (var name in names)
        {
            var index = IndexOf(name);
            if (double.IsNaN(values[index]))
            {
                covariates[index].Average!.Columns.CopyTo(rest);
            }
            else
            {
                covariates[index].Encode(values[index], rest);
            }

            rest = rest[covariates[index].Width..];
        }

        return design;
    }

    private int IndexOf(string name)
    {
        for (var index = 0; index < covariates.Count; index++)
        {
            if (covariates[index].Name == name)
            {
                return index;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(name), name, "The calculator has no such covariate.");
    }
}
