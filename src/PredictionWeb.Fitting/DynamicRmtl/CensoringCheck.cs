using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Tests whether censoring before the last horizon depends on a covariate, by the score test of a Cox model for censoring
/// within the strata. Each covariate is adjusted for the others.
/// </summary>
internal static class CensoringCheck
{
    private const double Threshold = 0.001;

    public static IEnumerable<Notice> Notices(
        Cohort cohort,
        Design design,
        string[] stratifiedBy,
        Stratum[] strata,
        double horizon
    ) =>
        Dependent(cohort, design, stratifiedBy, strata, horizon)
            .Select(covariate => new Notice(
                Notice.CensoringDependsOnCovariate,
                $"The length of follow-up depends on {Prose.Quote(covariate.Name)} (p < 0.001), which biases weights that ignore it. Add it to 'censoringStrata'."
            ));

    public static IEnumerable<Covariate> Dependent(
        Cohort cohort,
        Design design,
        string[] stratifiedBy,
        Stratum[] strata,
        double horizon
    )
    {
        int[] tested =
        [
            .. Enumerable.Range(0, design.Width).Where(column => !stratifiedBy.Contains(design.Owners[column].Name)),
        ];
        var (score, information) = Score(
            cohort,
            Array.ConvertAll(tested, column => design.Columns[column]),
            strata,
            cohort.FirstFrom(horizon)
        );

        // A column that the strata determine has no information left; the ridge lets the others be tested all the same.
        for (var column = 0; column < tested.Length; column++)
        {
            information[column][column] += 1e-6;
        }

        if (tested.Length == 0 || Cholesky.Factor(information, out _) is not { } factor)
        {
            yield break;
        }

        var (step, covariance) = (factor.Solve(score), factor.Inverse());
        foreach (
            var own in Enumerable
                .Range(0, tested.Length)
                .GroupBy(index => design.Owners[tested[index]])
                .Where(own => Wald.P(step, covariance, [.. own]) < Threshold)
        )
        {
            yield return own.Key;
        }
    }

    /// <summary>At β = 0: U = Σ (z - mean) over the censored, and I = Σ H(U) z z' - Σ mean mean', with H the Nelson-Aalen hazard of censoring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Score, double[][] Information) Score(
        Cohort cohort,
        double[][] columns,
        Stratum[] strata,
        int firstFollowed
    )
    {
        var (score, hazard, between) = (
            new double[columns.Length],
            new double[cohort.Count],
            Matrix.Zero(columns.Length, columns.Length)
        );
        foreach (var positions in strata.Select(stratum => stratum.Positions))
        {
            var (sum, atRisk) = (new double[columns.Length], 0);
            void Enter(int patient, bool counts)
            {
                atRisk++;
                for (var column = 0; column < columns.Length; column++)
                {
                    sum[column] += columns[column][patient];
                    score[column] += counts ? columns[column][patient] : 0;
                }
            }

            for (int end = positions.Length, first; end > 0; end = first)
            {
                var (censored, early) = (0, positions[end - 1] < firstFollowed);
                for (
                    first = end;
                    first > 0 && cohort.Time[positions[first - 1]] == cohort.Time[positions[end - 1]];
                    first--
                )
                {
                    if (cohort.Cause[positions[first - 1]] == 0)
                    {
                        Enter(positions[first - 1], early);
                        censored += early ? 1 : 0;
                    }
                }

                var jump = censored == 0 ? 0 : (double)censored / atRisk;
                for (var column = 0; censored > 0 && column < columns.Length; column++)
                {
                    score[column] -= jump * sum[column];
                    Vectors.Add(between[column], jump / atRisk * sum[column], sum);
                }

                // Events leave the risk set before the censorings at their time.
                for (var own = first; own < end; own++)
                {
                    hazard[positions[own]] = jump;
                    if (cohort.Cause[positions[own]] > 0)
                    {
                        Enter(positions[own], counts: false);
                    }
                }
            }

            Accumulate(cohort, positions, hazard);
        }

        var information = CrossProducts.Of(columns, cohort.Count, hazard);
        for (var column = 0; column < columns.Length; column++)
        {
            Vectors.Add(information[column], -1, between[column]);
        }

        return (score, information);
    }

    /// <summary>Turns the jump at each patient's time into the hazard that the patient was exposed to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Cohort cohort, int[] positions, double[] hazard)
    {
        var (before, through, time) = (0.0, 0.0, double.NaN);
        foreach (var patient in positions)
        {
            if (cohort.Time[patient] != time)
            {
                (before, through, time) = (through, through + hazard[patient], cohort.Time[patient]);
            }

            hazard[patient] = cohort.Cause[patient] == 0 ? through : before;
        }
    }
}
