using System.Globalization;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.TreatmentEffect;

/// <summary>The patients at one value of the treatment, as ascending positions in the cohort.</summary>
public sealed record Arm(Covariate Treatment, string Level, int[] Positions)
{
    /// <summary>Completes "patients with ...".</summary>
    public string Name => $"{Prose.Quote(Treatment.Name)} = {Prose.Quote(Level)}";

    public int AtRisk(Cohort cohort, double time)
    {
        var found = Array.BinarySearch(Positions, cohort.FirstFrom(time));
        var alreadyLeft = found < 0 ? ~found : found;
        return Positions.Length - alreadyLeft;
    }
}

/// <summary>A cohort split by a two-valued treatment, with the cause whose lost time is compared.</summary>
public sealed record Arms(Cohort Cohort, int Cause, bool[] IsTreated, Arm Treated, Arm Control)
{
    private const int MostLevelsListed = 6;

    public Arm[] Both => [Treated, Control];

    /// <summary>Refuses a treatment that is not two-valued, and an arm without events.</summary>
    public static Arms Of(Cohort cohort, EffectOptions options)
    {
        var variable = cohort[options.Treatment];
        var covariate = variable.Covariate;
        var groups = covariate.Groups();
        var values = covariate.Cuts is null
            ? variable.Values
            : Array.ConvertAll(variable.Values, value => (double)covariate.GroupOf(value));
        double[] seen = [.. values.Distinct().Order()];
        var levels = Array.ConvertAll(seen, value =>
            groups?[(int)value] ?? value.ToString(CultureInfo.InvariantCulture)
        );
        RequireTwoLevels(covariate, levels);

        var treated = Array.FindIndex(levels, level => CellText.Key(level) == CellText.Key(options.Treated));
        if (treated < 0)
        {
            throw new RefusalException(
                $"In the recipe, 'effect.treated' must be {Prose.Choices(levels)}, "
                    + $"not {Prose.Quote(options.Treated)}.",
                "effect.treated"
            );
        }

        Arm At(int level) =>
            new(covariate, levels[level], [.. Enumerable.Range(0, values.Length).Where(i => values[i] == seen[level])]);
        var arms = new Arms(
            cohort,
            cohort.CauseNumber(options.Cause!),
            Array.ConvertAll(values, value => value == seen[treated]),
            At(treated),
            At(1 - treated)
        );
        arms.RequireEventsInBoth();
        return arms;
    }

    /// <summary>The ascending follow-up of the arm's patients who had the cause.</summary>
    public IEnumerable<double> EventTimes(Arm arm) =>
        arm.Positions.Where(i => Cohort.Cause[i] == Cause).Select(i => Cohort.Time[i]);

    /// <summary>The same for both arms together.</summary>
    public double[] EventTimes() => [.. Cohort.Time.Where((_, i) => Cohort.Cause[i] == Cause)];

    public double LongestFollowUp(Arm arm) => Cohort.Time[arm.Positions[^1]];

    private static void RequireTwoLevels(Covariate treatment, string[] levels)
    {
        if (levels.Length == 2)
        {
            return;
        }

        var groupingKey = treatment.Levels is null ? "cuts" : "recode";
        var remedy =
            levels.Length == 1
                ? "Use a cohort with both treated and untreated patients."
                : $"Make two groups with '{groupingKey}', or leave the others out with 'exclude'.";
        throw new RefusalException(
            $"The treatment {Prose.Quote(treatment.Name)} must have two values, and among the patients used it has "
                + $"{levels.Length}: {Prose.List(levels.Select(Prose.Quote), most: MostLevelsListed)}. {remedy}",
            "effect.treatment"
        );
    }

    private void RequireEventsInBoth()
    {
        var withoutEvents = Array.Find(Both, arm => !EventTimes(arm).Any());
        if (withoutEvents is not null)
        {
            var patients = Prose.Count(withoutEvents.Positions.Length, "patient");
            throw new RefusalException(
                $"There are no {EventChecks.Describe(Cohort, Cause)} among the {patients} with {withoutEvents.Name}, "
                    + "so the arms cannot be compared. "
                    + "Check the outcome's rules, or use a larger cohort or a longer follow-up.",
                "effect.cause"
            );
        }
    }
}
