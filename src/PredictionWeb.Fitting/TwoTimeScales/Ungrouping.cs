using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// How one table's open age group is shared among the age bins up to the axis's end, by the penalised composite link
/// model (Eilers, Stat Modelling 2007;7:239). The shares in each time bin sum to 1, so its total is kept.
/// </summary>
public sealed class Ungrouping
{
    /// <summary>Counts and rates agree if they place all but this share of the open group's events alike.</summary>
    private const double MostDisagreement = 0.1;

    private const double Tolerance = 1e-6;

    private readonly double[][] shares;
    private readonly int firstOpen;
    private readonly SurfaceFit fit;
    private readonly bool asRates;

    private Ungrouping(double[][] fitted, int firstOpen, SurfaceFit fit, bool asRates)
    {
        this.firstOpen = firstOpen;
        this.fit = fit;
        this.asRates = asRates;
        var totals = OpenTotals(fitted, firstOpen);
        double Share(double value, int time) => totals[time] > 0 ? value / totals[time] : 0;
        shares = Array.ConvertAll(fitted[firstOpen..], row => row.Select(Share).ToArray());
    }

    /// <summary>
    /// Null if the table's open row is empty. With <paramref name="earlier"/>, as in a resample, its form and
    /// smoothing are kept. Events are few, so as counts they may be smoothed more than the exposure and decline with
    /// age far more slowly, which makes the hazard of the oldest many times too high. Rates over the ungrouped
    /// <paramref name="exposure"/> show that, and then replace them.
    /// </summary>
    public static Ungrouping? Of(
        double[][] table,
        double[][]? exposure,
        SurfaceAxes axes,
        TensorBasis basis,
        Ungrouping? earlier,
        CancellationToken cancellation
    )
    {
        var openRow = table[^1];
        var openTotal = Vectors.Sum(openRow);
        if (axes.OpenFrom is not { } openFrom || openTotal == 0)
        {
            return null;
        }

        var firstOpen = axes.Age.BinFrom(openFrom);
        Ungrouping AsCounts() => Fit(table, exposure: null, firstOpen, basis, earlier, cancellation);
        Ungrouping AsRates() => Fit(table, exposure, firstOpen, basis, earlier, cancellation);
        if (earlier is not null)
        {
            return earlier.asRates ? AsRates() : AsCounts();
        }

        var counts = AsCounts();
        if (exposure is null)
        {
            return counts;
        }

        var rates = AsRates();
        var disagree = PlacedDifferently(counts, rates, openRow) > MostDisagreement * openTotal;
        return disagree ? rates : counts;
    }

    /// <summary>The table without its open row, which is added to the age bins that it represents.</summary>
    public static double[][] Spread(double[][] table, Ungrouping? by)
    {
        var spread = table[..^1];
        if (by is null)
        {
            return spread;
        }

        var openRow = table[^1];
        foreach (var (k, shares) in by.shares.Index())
        {
            var age = by.firstOpen + k;
            spread[age] = [.. shares.Select((share, time) => table[age][time] + share * openRow[time])];
        }

        return spread;
    }

    /// <summary>The hazard table with a row for the open group: its bins' hazards, weighted by their shares.</summary>
    public static double[][] WithOpenRow(double[][] hazard, Ungrouping? by)
    {
        var openRow = new double[hazard[0].Length];
        if (by is not null)
        {
            foreach (var (k, shares) in by.shares.Index())
            {
                for (var time = 0; time < openRow.Length; time++)
                {
                    openRow[time] += shares[time] * hazard[by.firstOpen + k][time];
                }
            }
        }

        return [.. hazard, openRow];
    }

    /// <summary>How much of the open row two ungroupings put at different ages.</summary>
    private static double PlacedDifferently(Ungrouping one, Ungrouping other, double[] openRow)
    {
        var differences = 0.0;
        foreach (var (shares, otherShares) in one.shares.Zip(other.shares))
        {
            differences += shares.Select((share, time) => Math.Abs(share - otherShares[time]) * openRow[time]).Sum();
        }

        // What moves is counted where it leaves and again where it arrives.
        return differences / 2;
    }

    private static Ungrouping Fit(
        double[][] table,
        double[][]? exposure,
        int firstOpen,
        TensorBasis basis,
        Ungrouping? earlier,
        CancellationToken cancellation
    )
    {
        double[][] observed = [.. table[..firstOpen], OpenTotals(table, firstOpen)];
        var offset = exposure ?? [.. table[..^1].Select(row => Vectors.Filled(row.Length, 1))];
        var cells = offset[..firstOpen].Append(OpenTotals(offset, firstOpen)).Sum(row => row.Count(size => size > 0));
        var saturated = new SaturatedModel(cells, observed.Sum(row => row.Sum(y => SaturatedModel.OfCell(y, 1))));
        var surface = new PenalisedSurface(basis, theta => Likelihood(basis, observed, offset, theta), Tolerance);

        SurfaceFit fit;
        if (earlier is null)
        {
            var logRate = Math.Log(Matrix.Total(observed) / Matrix.Total(offset));
            fit = surface.Choose(Criterion.Bic, Vectors.Filled(basis.Size, logRate), saturated, cancellation);
        }
        else
        {
            var maximum = surface.Maximise(earlier.fit.Smoothing.Log10Rho, earlier.fit.Maximum.Point, cancellation);
            fit = earlier.fit with { Maximum = maximum };
        }

        var fitted = Matrix.CellProducts(basis.Exp(fit.Maximum.Point), offset);
        return new(fitted, firstOpen, fit, asRates: exposure is not null);
    }

    /// <summary>
    /// The observed table is Poisson with mean C (offset × exp(Bθ)), where C sums the open rows. The information is
    /// Fisher's.
    /// </summary>
    private static Objective Likelihood(TensorBasis basis, double[][] observed, double[][] offset, double[] theta)
    {
        var latent = Matrix.CellProducts(basis.Exp(theta), offset);
        var firstOpen = observed.Length - 1;
        double[][] means = [.. latent[..firstOpen], OpenTotals(latent, firstOpen)];
        var information = basis.Information(latent, firstOpen, basis.Size);
        var residuals = Matrix.Zero(latent.Length, latent[0].Length);
        var value = 0.0;
        for (var time = 0; time < latent[0].Length; time++)
        {
            for (var age = 0; age < latent.Length; age++)
            {
                var observedRow = Math.Min(age, firstOpen);
                var y = observed[observedRow][time];
                var mean = means[observedRow][time];
                residuals[age][time] = mean > 0 ? (y - mean) * (latent[age][time] / mean) : 0;

                // The open group is one observation, which counts at its first age only.
                if (age <= firstOpen)
                {
                    value += (y > 0 ? y * Math.Log(mean) : 0) - mean;
                }
            }

            var openMean = means[^1][time];
            if (openMean > 0)
            {
                AddOpenCell(information, basis.ProjectColumn(latent, firstOpen, time), openMean);
            }
        }

        return new(value, basis.Project(residuals, basis.Size), information);
    }

    /// <summary>Adds g g' / μ, where g holds the derivatives of the cell's mean μ that are not 0.</summary>
    private static void AddOpenCell(double[][] information, (int Index, double Value)[] slopes, double mean)
    {
        for (var a = 0; a < slopes.Length; a++)
        {
            var row = information[slopes[a].Index];
            var factor = slopes[a].Value / mean;
            for (var b = 0; b <= a; b++)
            {
                row[slopes[b].Index] += factor * slopes[b].Value;
            }
        }
    }

    private static double[] OpenTotals(double[][] table, int firstOpen)
    {
        var totals = new double[table[0].Length];
        foreach (var row in table.AsSpan(firstOpen))
        {
            Vectors.Add(totals, 1, row);
        }

        return totals;
    }
}
