using MathNet.Numerics.LinearAlgebra;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Imputation;

/// <summary>
/// A multivariate Normal model of the covariates' linear columns: each number on its transformed scale, and a 0/1
/// column for each level but the first.
/// </summary>
public sealed record JointNormal(double[] Means, double[][] Covariance)
{
    /// <summary>This share of its variance is added to each known column, so that collinear columns do no harm.</summary>
    private const double Ridge = 0.01;

    /// <summary>The model that the covariates store. Each of them must have a distribution.</summary>
    public static JointNormal Of(IReadOnlyList<Covariate> covariates)
    {
        var rows =
            from covariate in covariates
            let blocks = covariate.Distribution!.Covariances
            from row in Enumerable.Range(0, covariate.LinearWidth)
            select covariates.SelectMany(other => blocks[other.Name][row]).ToArray();
        return new([.. covariates.SelectMany(covariate => covariate.Distribution!.Means)], [.. rows]);
    }

    /// <summary>Whether the stored covariances are ones that data can have, so that every regression can be solved.</summary>
    public static bool IsValid(IEnumerable<Covariate> covariates)
    {
        var joint = Of([.. covariates.Where(covariate => covariate.Distribution is not null)]);
        int[] all = [.. Enumerable.Range(0, joint.Means.Length)];
        if (Array.Exists(all, column => joint.Covariance[column][column] < 0))
        {
            return false;
        }

        try
        {
            joint.Given(all, all);
            return true;
        }
        catch (ArgumentException)
        {
            // The Cholesky factor does not exist.
            return false;
        }
    }

    /// <summary>Where each covariate's linear columns lie among all of them.</summary>
    public static Range[] Layout(IReadOnlyList<Covariate> covariates)
    {
        var ranges = new Range[covariates.Count];
        var next = 0;
        for (var index = 0; index < ranges.Length; index++)
        {
            ranges[index] = next..(next + covariates[index].LinearWidth);
            next = ranges[index].End.Value;
        }

        return ranges;
    }

    /// <summary>The distribution of the <paramref name="unknown"/> columns, given the <paramref name="known"/> ones.</summary>
    public ConditionalNormal Given(int[] known, int[] unknown)
    {
        var predictors = Array.FindAll(known, column => Covariance[column][column] > 0);
        var slopes = Slopes(predictors, unknown);
        var remaining = new double[unknown.Length][];
        for (var row = 0; row < unknown.Length; row++)
        {
            remaining[row] = new double[unknown.Length];
            for (var column = 0; column < unknown.Length; column++)
            {
                var withOthers = Covariance[unknown[column]];
                var explained = 0.0;
                for (var k = 0; k < predictors.Length; k++)
                {
                    explained += slopes[row][k] * withOthers[predictors[k]];
                }

                remaining[row][column] = withOthers[unknown[row]] - explained;
            }
        }

        return new(Means, predictors, unknown, slopes, remaining);
    }

    /// <summary>The regression of each unknown column on the predictors.</summary>
    private double[][] Slopes(int[] predictors, int[] unknown)
    {
        if (predictors.Length == 0 || unknown.Length == 0)
        {
            return Array.ConvertAll(unknown, _ => Array.Empty<double>());
        }

        var among = Matrix<double>.Build.Dense(predictors.Length, predictors.Length, (row, column) =>
            Covariance[predictors[row]][predictors[column]] * (row == column ? 1 + Ridge : 1)
        );
        var between = Matrix<double>.Build.Dense(predictors.Length, unknown.Length, (row, column) =>
            Covariance[predictors[row]][unknown[column]]
        );
        return among.Cholesky().Solve(between).ToColumnArrays();
    }
}

/// <summary>The regression of some columns on others. <c>Covariance</c> is what remains among the unknown ones.</summary>
public sealed record ConditionalNormal(
    double[] Means,
    int[] Known,
    int[] Unknown,
    double[][] Slopes,
    double[][] Covariance
)
{
    /// <summary>Writes the conditional means into a row of linear columns.</summary>
    public void Complete(Span<double> row)
    {
        for (var gap = 0; gap < Unknown.Length; gap++)
        {
            var value = Means[Unknown[gap]];
            for (var k = 0; k < Known.Length; k++)
            {
                value += Slopes[gap][k] * (row[Known[k]] - Means[Known[k]]);
            }

            row[Unknown[gap]] = value;
        }
    }

    /// <summary>The conditional standard deviation of one of the unknown columns.</summary>
    public double Spread(int column)
    {
        var gap = Array.IndexOf(Unknown, column);
        return gap < 0 ? 0 : Math.Sqrt(Math.Max(Covariance[gap][gap], 0));
    }

    /// <summary>Independent steps d over all columns, for which Σ d d' is the covariance. They are its Cholesky factor.</summary>
    public IEnumerable<double[]> Steps()
    {
        const double negligibleShare = 1e-9;
        var left = Array.ConvertAll(Covariance, row => (double[])row.Clone());
        for (var pivot = 0; pivot < Unknown.Length; pivot++)
        {
            if (left[pivot][pivot] <= negligibleShare * Math.Abs(Covariance[pivot][pivot]))
            {
                continue;
            }

            var root = Math.Sqrt(left[pivot][pivot]);
            var step = new double[Means.Length];
            for (var gap = pivot; gap < Unknown.Length; gap++)
            {
                step[Unknown[gap]] = left[gap][pivot] / root;
                for (var other = pivot; other <= gap; other++)
                {
                    left[gap][other] -= step[Unknown[gap]] * step[Unknown[other]];
                }
            }

            yield return step;
        }
    }
}
