using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Tests whether censoring before the last horizon depends on a covariate, by the score test of a Cox model for
/// censoring within the strata. Each covariate is adjusted for the others.
/// </summary>
internal static class CensoringCheck
{
    private const double SignificanceLevel = 0.001;

    /// <summary>A column that the strata determine has no information. The ridge lets the others be tested.</summary>
    private const double Ridge = 1e-6;

    public static IEnumerable<Notice> Notices(
        Cohort cohort,
        Design design,
        string[] stratifiedBy,
        Stratum[] strata,
        double horizon
    )
    {
        foreach (var covariate in Dependent(cohort, design, stratifiedBy, strata, horizon))
        {
            yield return new(
                Notice.CensoringDependsOnCovariate,
                $"The length of follow-up depends on {Prose.Quote(covariate.Name)} (p < 0.001), "
                    + "which biases weights that ignore it. Add it to 'censoringStrata'."
            );
        }
    }

    /// <summary>The covariates outside the strata on which censoring depends.</summary>
    public static IEnumerable<Covariate> Dependent(
        Cohort cohort,
        Design design,
        string[] stratifiedBy,
        Stratum[] strata,
        double horizon
    )
    {
        bool IsTested(int column) => !stratifiedBy.Contains(design.Owners[column].Name);
        int[] tested = [.. Enumerable.Range(0, design.Width).Where(IsTested)];
        if (tested.Length == 0)
        {
            return [];
        }

        var columns = Array.ConvertAll(tested, column => design.Columns[column]);
        var (score, information) = ScoreAtZero(cohort, columns, strata, cohort.FirstFrom(horizon));
        for (var column = 0; column < tested.Length; column++)
        {
            information[column][column] += Ridge;
        }

        var factor = Cholesky.Factor(information, out _);
        if (factor is null)
        {
            return [];
        }

        var oneStepEstimates = factor.Solve(score);
        var covariance = factor.Inverse();
        bool IsSignificant(IEnumerable<int> indexes) =>
            Wald.P(oneStepEstimates, covariance, [.. indexes]) < SignificanceLevel;
        var byCovariate = Enumerable.Range(0, tested.Length).GroupBy(index => design.Owners[tested[index]]);
        var dependent = byCovariate.Where(IsSignificant).Select(group => group.Key);

        // Censoring depends on whatever gives the follow-up away, and stratifying by that would be no remedy.
        return dependent.Where(covariate => !LeakCheck.Leaks(cohort, cohort[covariate.Name]));
    }

    /// <summary>
    /// At β = 0: U = Σ (z - mean) over the censored, and I = Σ H(U) z z' - Σ mean mean', with H the Nelson-Aalen
    /// hazard of censoring since entry.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Score, double[][] Information) ScoreAtZero(
        Cohort cohort,
        double[][] columns,
        Stratum[] strata,
        int firstFollowed
    )
    {
        var score = new double[columns.Length];
        var hazard = new double[cohort.Count];
        var meanProducts = Matrix.Zero(columns.Length, columns.Length);
        foreach (var positions in strata.Select(stratum => stratum.Positions))
        {
            var riskSetSum = new double[columns.Length];
            var atRisk = 0;

            void EnterRiskSet(int patient, bool addsToScore)
            {
                atRisk++;
                for (var column = 0; column < columns.Length; column++)
                {
                    riskSetSum[column] += columns[column][patient];
                    score[column] += addsToScore ? columns[column][patient] : 0;
                }
            }

            var byLatestEntry = new Stack<int>(cohort.Entry is null ? [] : positions.OrderBy(i => cohort.Entry[i]));
            void LeaveRiskSetBeforeEntry(double time)
            {
                while (byLatestEntry.TryPeek(out var patient) && Times.AtMost(time, cohort.Entry![patient]))
                {
                    byLatestEntry.Pop();
                    atRisk--;
                    for (var column = 0; column < columns.Length; column++)
                    {
                        riskSetSum[column] -= columns[column][patient];
                    }
                }
            }

            // Backwards in time, one group of tied patients at a time.
            var end = positions.Length;
            while (end > 0)
            {
                var time = cohort.Time[positions[end - 1]];
                LeaveRiskSetBeforeEntry(time);
                var isBeforeHorizon = positions[end - 1] < firstFollowed;
                var censored = 0;
                var first = end;
                while (first > 0 && cohort.Time[positions[first - 1]] == time)
                {
                    first--;
                    if (cohort.Cause[positions[first]] == 0)
                    {
                        EnterRiskSet(positions[first], addsToScore: isBeforeHorizon);
                        censored += isBeforeHorizon ? 1 : 0;
                    }
                }

                var jump = 0.0;
                if (censored > 0)
                {
                    jump = (double)censored / atRisk;
                    for (var column = 0; column < columns.Length; column++)
                    {
                        score[column] -= jump * riskSetSum[column];
                        Vectors.Add(meanProducts[column], jump / atRisk * riskSetSum[column], riskSetSum);
                    }
                }

                // Events leave the risk set before the censorings at their time.
                foreach (var patient in positions.AsSpan(first..end))
                {
                    hazard[patient] = jump;
                    if (cohort.Cause[patient] > 0)
                    {
                        EnterRiskSet(patient, addsToScore: false);
                    }
                }

                end = first;
            }

            Accumulate(cohort, positions, hazard);
        }

        var information = CrossProducts.Of(columns, cohort.Count, hazard);
        Matrix.Add(information, -1, meanProducts);
        return (score, information);
    }

    /// <summary>Turns the jump at each patient's time into the hazard that the patient was exposed to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Cohort cohort, int[] positions, double[] hazard)
    {
        var beforeJump = 0.0;
        var afterJump = 0.0;
        var time = double.NaN;
        List<double> jumpTimes = [];
        List<double> totals = [0];
        foreach (var patient in positions)
        {
            if (cohort.Time[patient] != time)
            {
                time = cohort.Time[patient];
                beforeJump = afterJump;
                afterJump += hazard[patient];
                jumpTimes.Add(time);
                totals.Add(afterJump);
            }

            var isCensored = cohort.Cause[patient] == 0;
            hazard[patient] = isCensored ? afterJump : beforeJump;
            if (cohort.Entry is not null)
            {
                hazard[patient] -= totals[Times.CountUpTo(CollectionsMarshal.AsSpan(jumpTimes), cohort.Entry[patient])];
            }
        }
    }
}
