using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Tuning;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// The supermodel under automatic tuning. The stacked likelihood is scaled so that each event counts once. Linear
/// columns vary with centred r and its square, curved columns do not vary, and η is not penalised.
/// </summary>
internal static class TunedSupermodel
{
    public static SupermodelFit Fit(Supermodel supermodel, CancellationToken cancellation)
    {
        var size = supermodel.Terms.Length;
        var parameters = supermodel.Parameters.Without(CurvedAtHigherPowers(supermodel));
        var terms = Terms(supermodel);
        if (terms.Length == 0)
        {
            var theta = new double[size];
            return new(parameters, theta, supermodel.Evaluate(theta)!.Value, Matrix.Zero(size, size))
            {
                Penalties = [],
            };
        }

        var fit = NoMaximumException.Refusing(
            () => Penalised(supermodel, terms).Maximise(cancellation),
            Array.ConvertAll(terms, term => supermodel.Terms[Array.FindLastIndex(term.Direction, IsUsed)]),
            isBaseline: _ => true,
            "end the landmarks earlier"
        );
        return new(parameters, fit.Theta, fit.LogLikelihood, fit.Bread)
        {
            AddedCovariance = fit.FromPenalty,
            Penalties = fit.Penalties,
        };
    }

    public static PenalisedLikelihood Penalised(Supermodel supermodel, TunedTerm[] terms)
    {
        var deaths = supermodel.Likelihood.Deaths;
        return new(supermodel.Evaluate, terms, scale: deaths.Distinct == 0 ? 1 : deaths.Distinct / deaths.Total);
    }

    public static TunedTerm[] Terms(Supermodel supermodel)
    {
        var size = supermodel.Terms.Length;
        var baseline = supermodel.DeterminedBaseline().Select(term => TunedTerm.Baseline(term, size));
        return [.. TunedTerm.MainEffects(supermodel.Design, first: 0, size), .. VaryingTerms(supermodel), .. baseline];
    }

    /// <summary>What an untuned fit would refuse: few events, and levels or windows without any.</summary>
    public static void NoteWeaknesses(Supermodel supermodel, List<Notice> notices)
    {
        var likelihood = supermodel.Likelihood;
        NoteEmptyWindows(likelihood, notices);
        if (likelihood.Deaths.Distinct == 0)
        {
            return;
        }

        var what = likelihood.Deaths.Description;
        var inSpells = supermodel.Design.Variables;
        Variable[] inPatients = [.. inSpells.Select(variable => likelihood.Sets.Cohort[variable.Covariate.Name])];
        EventChecks.NoteShrinkage(inPatients, likelihood.Deaths.Died, what, notices);
        var changing = inSpells.Where((_, index) => inPatients[index].History is not null);
        var groups = EventChecks.GroupsWithout(changing, likelihood.Deaths.BySpell()).ToList();
        if (groups.Count > 0)
        {
            var message =
                $"There are no {what} after a landmark at which a patient had {Prose.List(groups, "or")}. "
                + "That effect is shrunk towards none, and is uncertain.";
            notices.Add(new(Notice.FewEvents, message));
        }
    }

    public static void NoteEmptyWindows(LandmarkLikelihood likelihood, List<Notice> notices)
    {
        if (BaselineEstimate.LacksEvents(likelihood))
        {
            var events = EventChecks.Describe(likelihood.Sets.Cohort, likelihood.Deaths.Cause);
            var message =
                $"Some of the model's windows hold no {events}. "
                + "The model assumes half an event more than "
                + "was observed, so that this risk is small and uncertain instead of exactly 0.";
            notices.Add(new(Notice.FewEvents, message));
        }
    }

    private static bool IsUsed(double weight) => weight != 0;

    /// <summary>Each linear column times (r - centre) and (r - centre)², written out in powers of r.</summary>
    private static IEnumerable<TunedTerm> VaryingTerms(Supermodel supermodel)
    {
        var design = supermodel.Design;
        var deaths = supermodel.Likelihood.Deaths;
        var centre = Vectors.Sum(deaths.Powers[1]) / Math.Max(deaths.Total, 1);
        double[][] polynomials =
        [
            [-centre, 1],
            [centre * centre, -2 * centre, 1],
        ];
        foreach (var polynomial in polynomials.Take(supermodel.Degree))
        {
            foreach (
                var column in Enumerable.Range(0, design.Width).Where(column => TunedTerm.IsLinear(design, column))
            )
            {
                var direction = new double[supermodel.Terms.Length];
                foreach (var (power, factor) in polynomial.Index())
                {
                    direction[power * design.Width + column] = factor * TunedTerm.SpreadOf(design, column);
                }

                yield return new(PenaltyGroup.Varying, direction);
            }
        }
    }

    private static IEnumerable<int> CurvedAtHigherPowers(Supermodel supermodel)
    {
        var design = supermodel.Design;
        int[] curved = [.. Enumerable.Range(0, design.Width).Where(column => !TunedTerm.IsLinear(design, column))];
        return Enumerable.Range(1, supermodel.Degree).SelectMany(power => supermodel.AtPower(curved, power));
    }
}
