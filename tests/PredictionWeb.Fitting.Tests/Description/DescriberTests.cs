using PredictionWeb.Fitting.Description;
using PredictionWeb.Fitting.Tests.Judging;
using PredictionWeb.Inference;
using PredictionWeb.Tests;

namespace PredictionWeb.Fitting.Tests.Description;

public class DescriberTests
{
    private const string WithEntry = """
        {
          "outcome": {
            "time": {"columns": ["days"], "unit": "days"},
            "entry": {"columns": ["entry"], "unit": "days"},
            "causes": [{"name": "death", "when": {"outcome": ["died after recurrence", "died without recurrence"]}}],
            "censored": {"outcome": ["alive"]}
          },
          "covariates": [
            {"name": "age", "type": "number"},
            {"name": "size", "type": "category", "levels": ["<=20", "20-50", ">50"]}
          ]
        }
        """;

    /// <summary>
    /// The expected numbers are from R's survival 3.5.3: coxph with Breslow ties, cox.zph and survfit.
    /// </summary>
    [Fact]
    public void With_delayed_entry_the_curves_ratios_and_tests_are_those_of_R()
    {
        const int AgeColumn = 1;
        var lines = File.ReadAllLines(Repository.Cohort("awkward/plain.csv"));
        static object[] WithEntryDay(string line) => [line, int.Parse(line.Split(',')[AgeColumn]) % 4 * 300];

        var description = Describe(Inputs.Csv(lines[0] + ",entry", lines.Skip(1).Select(WithEntryDay)), WithEntry);

        var atTwoYears = description.Overall.Survival.At([2]);
        Assert.Equal(388, description.Cohort.Used);
        Assert.Equal(283, description.Overall.AtRisk[Array.IndexOf(description.Times, 2)]);
        Assert.Equal(0.8904286095, atTwoYears.Estimate[0], 1e-9);
        Assert.Equal(0.8348983308, atTwoYears.Lower![0], 1e-9);
        Assert.Equal(1 - 0.7596383135, description.Causes["death"].Risk!.At([4]).Estimate[0], 1e-9);
        Assert.Equal(1.411049509115, description.Cox.Multivariable["size=>50"].Estimate, 1e-7);
        Assert.Equal(0.259868638859, description.Cox.Multivariable["size=>50"].Se!.Value, 1e-7);
        Assert.Equal(36.56103416, description.Covariates["size"].LogRank!.Statistic, 1e-6);
        Assert.Equal(5.556948842, description.Covariates["size"].Proportionality!.Statistic, 1e-5);
        Assert.Equal(0.05765226985, description.Cox.Proportionality!.P, 1e-6);
    }

    [Fact]
    public void Time_lost_is_the_area_under_the_incidence()
    {
        // The incidence is 1/4 from year 1, and 5/8 from year 3.
        const string Csv = "years,status\n1,dead\n2,alive\n3,dead\n4,dead\n";

        var lost = Describe(Csv, "{" + Trial.Outcome + "}").Causes["death"].TimeLost!;

        Assert.Equal(2 / 4.0 + 5 / 8.0, lost.At([4]).Estimate[0], 1e-12);
    }

    [Fact]
    public void A_covariate_without_a_finite_ratio_is_named_and_the_others_are_described()
    {
        var rows = Enumerable
            .Range(1, 60)
            .Select(k => new object[] { k, k % 3 == 0 ? "alive" : "dead", k % 7, 1, k % 6 == 0 ? 1 : 0 });

        var description = Describe(
            Inputs.Csv("years,status,marker,same,spared", rows),
            Trial.Recipe("", "marker", "same", "spared")
        );

        Assert.Equal(["marker"], description.Cox.Multivariable.Keys);
        Assert.Contains("'same' has no hazard ratio", description.Notices.Said(Notice.NotDescribed));
        Assert.Contains("'spared' has no hazard ratio", description.Notices.Said(Notice.NotDescribed));
    }

    [Fact]
    public void A_ratio_alone_comes_from_the_recorded_values_as_they_are()
    {
        var csv = Trial.Csv(seed: 1, patients: 200);

        var complete = Describe(csv, Trial.Recipe("", "partial"));
        var imputed = Describe(csv, Trial.Recipe(Trial.Tuned + Trial.Imputing, "partial", "noise1"));

        Assert.Equal(200, imputed.Cohort.Used);
        Assert.Equal(["partial", "noise1"], imputed.Cox.Multivariable.Keys);
        Assert.Equal(complete.Cox.Univariable["partial"].Estimate, imputed.Cox.Univariable["partial"].Estimate, 1e-9);
    }

    private static CohortDescription Describe(string csv, string recipe) =>
        Describer.Describe(Inputs.TableOf(csv), Trial.Read(recipe), FitContext.Default);
}
