using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Imputation;

namespace PredictionWeb.Inference.Predictions;

/// <summary>
/// A value for each of a calculator's covariates: a number, the index of a level, or NaN for unknown.
/// </summary>
public sealed class Patient
{
    private readonly IReadOnlyList<Covariate> covariates;
    private readonly double[] values;
    private readonly bool imputes;
    private readonly UnknownValues? unknowns;

    /// <summary>What was imputed for each unknown value. Where there is nothing, the cohort's average is used.</summary>
    private readonly CovariateAverage?[]? standIns;

    public Patient(IReadOnlyList<Covariate> covariates, double[] values)
        : this(covariates, values, imputes: true) { }

    private Patient(
        IReadOnlyList<Covariate> covariates,
        double[] values,
        bool imputes,
        CovariateAverage?[]? standIns = null
    )
    {
        this.covariates = covariates;
        this.values = values;
        this.imputes = imputes;
        unknowns = imputes ? UnknownValues.Of(covariates, values) : null;
        this.standIns = standIns ?? unknowns?.Expected();
    }

    public IReadOnlyList<Covariate> Covariates => covariates;

    public IReadOnlyList<double> Values => values;

    /// <summary>The reference patient who has the cohort's average of everything. Nothing is imputed for them.</summary>
    public static Patient Average(IReadOnlyList<Covariate> covariates) =>
        new(covariates, [.. covariates.Select(_ => double.NaN)], imputes: false);

    public Patient With(string name, double value)
    {
        var changed = (double[])values.Clone();
        changed[IndexOf(name)] = value;
        return new(covariates, changed, imputes);
    }

    /// <summary>
    /// Pairs of patients whose imputed values lie one standard deviation below and above this one's, in independent
    /// directions. The differences between their results show how much the unknown values matter.
    /// </summary>
    public IEnumerable<(Patient Below, Patient Above)> Alternatives()
    {
        Patient Having(CovariateAverage?[] moved) => new(covariates, values, imputes: false, moved);
        return unknowns?.Alternatives().Select(pair => (Having(pair.Below), Having(pair.Above))) ?? [];
    }

    /// <summary>Whether the model can be asked: it cannot if it reads an onset that is not known.</summary>
    public bool Suits(Model model) => !model.Inputs().Any(name => covariates[IndexOf(name)].Onset && !Knows(name));

    public bool Knows(string name) => !double.IsNaN(values[IndexOf(name)]);

    /// <summary>The value, or the number or level that stands in for it if it is unknown.</summary>
    public double ValueOf(string name)
    {
        var index = IndexOf(name);
        return double.IsNaN(values[index]) ? StandIn(index).Value : values[index];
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
                StandIn(index).Columns.CopyTo(rest);
            }
            else
            {
                covariates[index].Encode(values[index], rest);
            }

            rest = rest[covariates[index].Width..];
        }

        return design;
    }

    private CovariateAverage StandIn(int index) => standIns?[index] ?? covariates[index].Average!;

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
