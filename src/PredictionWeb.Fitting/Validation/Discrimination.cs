using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// How often, of two patients, the one with the worse outcome had the worse prediction. Tied predictions count ½.
/// </summary>
internal static class Discrimination
{
    /// <summary>Over all pairs of a case and a control.</summary>
    public static Measurement Auc(KnownOutcomes known, Ranking ranking)
    {
        var (auc, influence) = AucWithInfluence(known, ranking);
        return Measurement.Share(auc, KnownOutcomes.StandardError(influence));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Value, double[] Influence) AucWithInfluence(KnownOutcomes known, Ranking ranking)
    {
        var cases = new double[ranking.Ranks + 1];
        var controls = new double[ranking.Ranks + 1];
        for (var i = 0; i < known.Count; i++)
        {
            var group = known.IsCase(i) ? cases : controls;
            group[ranking.Rank[i] + 1] += known.Weight[i];
        }

        var concordant = 0.0;
        for (var rank = 1; rank < cases.Length; rank++)
        {
            concordant += cases[rank] * (controls[rank - 1] + controls[rank] / 2);
            cases[rank] += cases[rank - 1];
            controls[rank] += controls[rank - 1];
        }

        var auc = concordant / (cases[^1] * controls[^1]);
        static double ShareBelow(double[] sums, int rank) => (sums[rank] + sums[rank + 1]) / 2 / sums[^1];
        double Deviation(int i) =>
            known.IsCase(i)
                ? (ShareBelow(controls, ranking.Rank[i]) - auc) / cases[^1]
                : (1 - ShareBelow(cases, ranking.Rank[i]) - auc) / controls[^1];
        var direct = known.Each(i => known.Weight[i] * Deviation(i));
        return (auc, known.Influence(direct, direct));
    }

    /// <summary>
    /// The C-index for competing risks up to the horizon (Wolbers et al., Biostatistics 2014;15:526). A case i is
    /// paired with each j followed for longer, at weight 1 / (G(Ui-) G(Ui)), and with each j who had a competing event
    /// no later, at weight 1 / (G(Ui-) G(Uj-)). With delayed entry, j must be under observation at Ui, and the weights
    /// are those of <see cref="KnownOutcomes"/>.
    /// </summary>
    public static Measurement CIndex(KnownOutcomes known, Ranking ranking)
    {
        var outlived = new Pairs(known.Count);
        var competing = new Pairs(known.Count);
        SweepBackwards(known, ranking, outlived, competing);
        SweepForwards(known, ranking, outlived, competing);
        var all = Vectors.Sum(outlived.CaseAll) + Vectors.Sum(competing.CaseAll);
        var index = (Vectors.Sum(outlived.CaseConcordant) + Vectors.Sum(competing.CaseConcordant)) / all;

        var byEventTime = known.Each(i => outlived.AsCase(i, index) / all);
        var byWeight = known.Each(i =>
            byEventTime[i] + (competing.AsCase(i, index) + competing.AsPartner(i, index)) / all
        );
        var direct = known.Each(i => byWeight[i] + outlived.AsPartner(i, index) / all);
        return Measurement.Share(index, KnownOutcomes.StandardError(known.Influence(direct, byWeight, byEventTime)));
    }

    /// <summary>
    /// Sums, for each case, those who outlived it; and for each competing event, the cases that came no earlier.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SweepBackwards(KnownOutcomes known, Ranking ranking, Pairs outlived, Pairs competing)
    {
        var followed = new RankedWeights(ranking.Ranks);
        var cases = new RankedWeights(ranking.Ranks);
        var rank = ranking.Rank;
        for (var j = known.Ended; j < known.Count; j++)
        {
            followed.Add(rank[j], 1);
        }

        var entrants = known.Table.LateEntrants();
        for (var step = known.Table.Steps - 1; step >= 0; step--)
        {
            foreach (var j in entrants[step + 1])
            {
                followed.Add(rank[j], -1);
            }

            var first = known.Table.First[step];
            var end = known.Table.First[step + 1];
            for (var j = first; j < end; j++)
            {
                if (known.IsEventFree(j))
                {
                    followed.Add(rank[j], 1);
                }
            }

            for (var i = first; i < end; i++)
            {
                if (known.IsCase(i))
                {
                    var weight = known.Weight[i] * known.WeightAfter(step);
                    outlived.CaseAll[i] = weight * followed.Total;
                    outlived.CaseConcordant[i] = weight * followed.Below(rank[i]);
                    cases.Add(rank[i], known.Weight[i]);
                }
            }

            for (var j = first; j < end; j++)
            {
                if (known.HadCompetingEvent(j))
                {
                    competing.PartnerAll[j] = known.Weight[j] * cases.Total;
                    competing.PartnerConcordant[j] = known.Weight[j] * cases.Above(rank[j]);
                }

                followed.Add(rank[j], known.IsEventFree(j) ? 0 : 1);
            }
        }
    }

    /// <summary>
    /// Sums, for each patient, the cases that came earlier; and for each case, the competing events that came no later.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SweepForwards(KnownOutcomes known, Ranking ranking, Pairs outlived, Pairs competing)
    {
        var cases = new RankedWeights(ranking.Ranks);
        var competingEvents = new RankedWeights(ranking.Ranks);
        var rank = ranking.Rank;
        void AddEarlierCases(int j, int sign)
        {
            outlived.PartnerAll[j] += sign * cases.Total;
            outlived.PartnerConcordant[j] += sign * cases.Above(rank[j]);
        }

        var entrants = known.Table.LateEntrants();
        for (var step = 0; step < known.Table.Steps; step++)
        {
            var first = known.Table.First[step];
            var end = known.Table.First[step + 1];
            for (var j = first; j < end; j++)
            {
                if (!known.IsEventFree(j))
                {
                    AddEarlierCases(j, 1);
                }

                if (known.HadCompetingEvent(j))
                {
                    competingEvents.Add(rank[j], known.Weight[j]);
                }
            }

            for (var i = first; i < end; i++)
            {
                if (known.IsCase(i))
                {
                    competing.CaseAll[i] = known.Weight[i] * competingEvents.Total;
                    competing.CaseConcordant[i] = known.Weight[i] * competingEvents.Below(rank[i]);
                    cases.Add(rank[i], known.Weight[i] * known.WeightAfter(step));
                }
            }

            // A late entrant is no partner of the cases that came before their entry.
            foreach (var j in entrants[step + 1])
            {
                AddEarlierCases(j, -1);
            }
        }

        for (var j = 0; j < known.Count; j++)
        {
            if (j >= known.Ended || known.IsEventFree(j))
            {
                AddEarlierCases(j, 1);
            }
        }
    }

    /// <summary>
    /// The weight of all the pairs of one kind that each patient is in, and of the concordant ones, as the case and as
    /// its partner.
    /// </summary>
    private sealed class Pairs(int patients)
    {
        public double[] CaseAll { get; } = new double[patients];

        public double[] CaseConcordant { get; } = new double[patients];

        public double[] PartnerAll { get; } = new double[patients];

        public double[] PartnerConcordant { get; } = new double[patients];

        public double AsCase(int patient, double index) => CaseConcordant[patient] - index * CaseAll[patient];

        public double AsPartner(int patient, double index) => PartnerConcordant[patient] - index * PartnerAll[patient];
    }
}
