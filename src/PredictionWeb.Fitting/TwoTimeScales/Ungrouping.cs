using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// How one table's open age group is shared among the age bins up to the axis's end, by the penalised composite link model
/// (Eilers, Stat Modelling 2007;7:239). The shares in each time bin sum to 1, so its total is kept.
/// </summary>
public sealed class Ungrouping
{
    /// <summary>Counts and rates agree if they place all but this share of the open group's events alike.</summary>
    private const double MostDisagreement = 0.1;

    private readonly double[][] shares;
    private readonly int firstOpen;
    private readonly SurfaceFit fit;
    private readonly bool asRates;

    private Ungrouping(double[][] fitted, int firstOpen, SurfaceFit fit, bool asRates)
    {
        (this.firstOpen, this.fit, this.asRates) = (firstOpen, fit, asRates);
        var totals = OpenTotals(fitted, firstOpen);
        shares =
        [
            .. fitted[firstOpen..]
                .Select(row => row.Zip(totals, (value, total) => total > 0 ? value / total : 0).ToArray()),
        ];
    }

    /// <summary>
    /// Null if the table's open row is empty. With <paramref name="earlier"/>, as in a resample, its form and smoothing are kept.
    /// Events are few, so as counts they may be smoothed more than the exposure and thin out with age far more slowly, which
    /// makes the hazard of the oldest many times too high. Rates over the ungrouped <paramref name="exposure"/> show that, and then replace them.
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
        if (axes.OpenFrom is not { } from || Vectors.Sum(table[^1]) == 0)
        {
            return null;
        }

        Ungrouping Over(double[][]? sizes) => Fit(table, sizes, axes.Age.BinFrom(from), basis, earlier, cancellation);
        if (exposure is null || earlier is not null)
        {
            return Over(earlier?.asRates == true ? exposure : null);
        }

        var (counts, rates) = (Over(null), Over(exposure));
        var moved =
            counts
                .shares.Zip(rates.shares, (one, other) =>
                    one.Select((share, time) => Math.Abs(share - other[time]) * table[^1][time]).Sum()
                )
                .Sum() / 2;
        return moved > MostDisagreement * Vectors.Sum(table[^1]) ? rates : counts;
    }

    /// <summary>The table without its open row, which is added to the age bins that it stands for.</summary>
    public static double[][] Spread(double[][] table, Ungrouping? by) =>
        by is null
            ? table[..^1]
            :
            [
                .. table[..by.firstOpen],
                .. by.shares.Select(
                    (share, k) =>
                        share.Select((part, time) => table[by.firstOpen + k][time] + part * table[^1][time]).ToArray()
                ),
            ];

    /// <summary>The hazard table with a row for the open group: its bins' hazards, weighted by their shares.</summary>
    public static double[][] WithOpenRow(double[][] hazard, Ungrouping? by) =>
        [
            .. hazard,
            [
                .. hazard[0]
                    .Select(
                        (_, time) =>
                            by?.shares.Select((share, k) => share[time] * hazard[by.firstOpen + k][time]).Sum() ?? 0
                    ),
            ],
        ];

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
        var saturated = observed.Sum(row => row.Sum(y => PenalisedSurface.Saturated(y, 1)));
        var surface = new PenalisedSurface(
            basis,
            theta => Likelihood(basis, observed, offset, theta),
            cells,
            saturated,
            tolerance: 1e-6
        );
        var fit = earlier is null
            ? surface.Choose(
                Criterion.Bic,
                Vectors.Filled(
                    basis.Size,
                    Math.Log(observed.Sum(row => Vectors.Sum(row)) / offset.Sum(row => Vectors.Sum(row)))
                ),
                cancellation
            )
            : earlier.fit with
            {
                Maximum = surface.Maximise(earlier.fit.Smoothing.Log10Rho, earlier.fit.Maximum.Point, cancellation),
            };
        return new(Matrix.CellProducts(basis.Exp(fit.Maximum.Point), offset), firstOpen, fit, exposure is not null);
    }

    /// <summary>The observed table is Poisson with mean C (offset × exp(Bθ)), where C sums the open rows. The information is Fisher's.</summary>
    private static Objective Likelihood(TensorBasis basis, double[][] observed, double[][] offset, double[] theta)
    {
        var (latent, firstOpen, value) = (Matrix.CellProducts(basis.Exp(theta), offset), observed.Length - 1, 0.0);
        double[][] means = [.. latent[..firstOpen], OpenTotals(latent, firstOpen)];
        var (information, residuals) = (
            basis.Information(latent, firstOpen, basis.Size),
            Matrix.Zero(latent.Length, latent[0].Length)
        );
        for (var time = 0; time < latent[0].Length; time++)
        {
            for (var age = 0; age < latent.Length; age++)
            {
                var (y, mean) = (observed[Math.Min(age, firstOpen)][time], means[Math.Min(age, firstOpen)][time]);
                residuals[age][time] = mean > 0 ? (y - mean) * (latent[age][time] / mean) : 0;
                value += age > firstOpen ? 0 : (y > 0 ? y * Math.Log(mean) : 0) - mean;
            }

            var slope = basis.ProjectColumn(latent, firstOpen, time);
            for (var a = 0; a < slope.Length && means[^1][time] > 0; a++)
            {
                var (row, factor) = (information[slope[a].Index], slope[a].Value / means[^1][time]);
                for (var b = 0; b <= a; b++)
                {
                    row[slope[b].Index] += factor * slope[b].Value;
                }
            }
        }

        return new(value, basis.Project(residuals, basis.Size), information);
    }

    private static double[] OpenTotals(double[][] table, int firstOpen)
    {
        var totals = new double[table[0].Length];
        Array.ForEach(table[firstOpen..], row => Vectors.Add(totals, 1, row));
        return totals;
    }
}
