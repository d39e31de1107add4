using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Imputation;

/// <summary>
/// What one patient's known values say about the unknown ones. A treatment is never taken as evidence: it is a choice
/// that the user may compare, and choosing it must not change the stage that is assumed.
/// </summary>
internal sealed class UnknownValues
{
    private readonly IReadOnlyList<Covariate> covariates;
    private readonly IReadOnlyList<double> values;

    /// <summary>The positions of the covariates that have a distribution.</summary>
    private readonly int[] modelled;
    private readonly Range[] layout;
    private readonly ConditionalNormal conditional;
    private readonly double[] linear;

    private UnknownValues(IReadOnlyList<Covariate> covariates, IReadOnlyList<double> values)
    {
        this.covariates = covariates;
        this.values = values;
        modelled =
        [
            .. Enumerable.Range(0, covariates.Count).Where(index => covariates[index].Distribution is not null),
        ];
        var members = Array.ConvertAll(modelled, index => covariates[index]);
        var joint = JointNormal.Of(members);
        layout = JointNormal.Layout(members);
        linear = new double[joint.Means.Length];

        List<int> known = [];
        List<int> unknown = [];
        foreach (var (member, covariate) in members.Index())
        {
            var value = values[modelled[member]];
            var columns = Enumerable.Range(layout[member].Start.Value, covariate.LinearWidth);
            if (double.IsNaN(value))
            {
                unknown.AddRange(columns);
            }
            else if (!covariate.Treatment)
            {
                known.AddRange(columns);
                LinearColumns.Write(covariate, value, linear.AsSpan(layout[member]));
            }
        }

        conditional = joint.Given([.. known], [.. unknown]);
        conditional.Complete(linear);
    }

    /// <summary>Null when nothing is unknown, or the calculator stores no distribution of what is.</summary>
    public static UnknownValues? Of(IReadOnlyList<Covariate> covariates, IReadOnlyList<double> values)
    {
        for (var index = 0; index < covariates.Count; index++)
        {
            if (double.IsNaN(values[index]) && covariates[index].Distribution is not null)
            {
                return new(covariates, values);
            }
        }

        return null;
    }

    /// <summary>For each covariate, what stands in for it; null where it is known or has no distribution.</summary>
    public CovariateAverage?[] Expected() =>
        StandIns(
            (member, design) =>
                LinearColumns.Expect(
                    covariates[modelled[member]],
                    linear.AsSpan(layout[member]),
                    conditional.Spread(layout[member].Start.Value),
                    design
                )
        );

    /// <summary>Stand-ins one conditional standard deviation below and above, in each independent direction.</summary>
    public IEnumerable<(CovariateAverage?[] Below, CovariateAverage?[] Above)> Alternatives() =>
        conditional.Steps().Select(step => (Moved(step, -1), Moved(step, 1)));

    private CovariateAverage?[] Moved(double[] step, int sign)
    {
        double[] moved = [.. linear.Zip(step, (mean, change) => mean + sign * change)];
        return StandIns(
            (member, design) =>
            {
                var covariate = covariates[modelled[member]];
                var means = moved.AsSpan(layout[member]);
                var value = LinearColumns.Expect(covariate, means, spread: 0, design);
                if (covariate.Levels is not null)
                {
                    // Keeping the columns within 0 and 1 would shorten the step, and so understate the variance.
                    means.CopyTo(design);
                }

                return value;
            }
        );
    }

    private CovariateAverage?[] StandIns(Func<int, double[], double> write)
    {
        var standIns = new CovariateAverage?[covariates.Count];
        foreach (var (member, index) in modelled.Index())
        {
            if (double.IsNaN(values[index]))
            {
                var design = new double[covariates[index].Width];
                standIns[index] = new(write(member, design), design);
            }
        }

        return standIns;
    }
}
