using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Tests.Inspecting;

public class KnownSourceTests
{
    private static readonly Recipe PlainRecipe = Recipe.Read(
        """
        {
          "outcome": {
            "time": { "columns": ["days"], "unit": "days" },
            "causes": [{ "name": "death", "when": { "outcome": ["cancer", "other"] } }],
            "censored": { "outcome": ["alive"] }
          },
          "covariates": [{ "name": "age", "type": "number" }, { "name": "treated", "type": "category" }],
          "models": [{ "name": "survival", "method": "roystonParmar", "covariates": ["age", "treated"] }]
        }
        """u8.ToArray()
    );

    [Theory]
    [InlineData("cBioPortal", "CHEMOTHERAPY=YES", new[] { 48, 32 })]
    [InlineData("TCGA", "radiation=YES", new[] { 80 })]
    public void The_proposed_recipe_fits_an_export_as_the_plain_file_is_fitted(
        string source,
        string treatment,
        int[] events
    )
    {
        var text = source == "TCGA" ? LookAlikes.Tcga : LookAlikes.CBioPortal;
        var inspection = Inspector.Inspect(LookAlikes.Read(text));
        var recipe = Recipe.Read(inspection.Recipe.ToJson());

        // The plain recipe has neither tuning nor causes, and one model.
        var model = new RoystonParmarOptions { Name = "survival", Covariates = recipe.CovariateNames() };
        var report = Fit(LookAlikes.Read(text, recipe.Columns()), recipe with { Tuning = null, Models = [model] });

        var plain = Fit(LookAlikes.Read(LookAlikes.Plain), PlainRecipe).Models["survival"];
        Assert.Equal(source, inspection.Source);
        Assert.Contains(inspection.Decisions, decision =>
            decision.StartsWith($"By the coding of {source}, the event", StringComparison.Ordinal)
        );
        Assert.Equal((LookAlikes.Patients, 144), (report.Cohort.Rows, report.Cohort.Used));
        Assert.Equal(events, report.Cohort.Events.Values);
        Assert.Equal(plain.LogLikelihood!.Value, report.Models["survival"].LogLikelihood!.Value, 1e-6);
        Assert.Equal(
            plain.Coefficients["treated=yes"].Estimate,
            report.Models["survival"].Coefficients[treatment].Estimate,
            1e-6
        );
    }

    [Fact]
    public void A_seer_listing_gets_both_causes_and_its_codes_for_unknown()
    {
        using var file = File.OpenRead(Repository.Cohort("awkward/seer-layout.csv"));
        var table = Table.Read(file, null, ImportLimits.Default);
        var inspection = Inspector.Inspect(table);

        var report = Fit(table, Recipe.Read(inspection.Recipe.ToJson()));

        Assert.Equal("SEER*Stat", inspection.Source);
        Assert.Equal(
            ["98", "99"],
            inspection.Recipe.Covariates.Single(covariate => covariate.Name.Contains("nodes")).Missing!
        );
        Assert.Equal([152, 6], report.Cohort.Events.Values);
    }

    [Fact]
    public void A_recoded_export_is_not_taken_at_its_publishers_word()
    {
        var inspection = Inspector.Inspect(
            LookAlikes.Read(LookAlikes.Tcga.Replace("\tDead\t", "\t0\t").Replace("\tAlive\t", "\t1\t"))
        );

        Assert.Empty(inspection.Recipe.Outcome.Causes);
        Assert.Contains(inspection.Decisions, decision =>
            decision.StartsWith("Say which values of 'vital_status'", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_seer_listing_is_known_under_the_names_that_R_gives_it_and_unclassified_deaths_are_left_out()
    {
        var lines = File.ReadAllLines(Repository.Cohort("awkward/seer-layout.csv"));
        lines[0] = string.Concat(
            lines[0]
                .Replace(", ", "..")
                .Select(letter => char.IsLetterOrDigit(letter) || letter is '"' or ',' ? letter : '.')
        );
        var table = LookAlikes.Read(string.Join('\n', lines));
        var inspection = Inspector.Inspect(table);

        var report = Fit(table, Recipe.Read(inspection.Recipe.ToJson()));

        Assert.Equal("SEER*Stat", inspection.Source);
        Assert.Equal([152, 6], report.Cohort.Events.Values);
        Assert.Equal(
            [6],
            report.Cohort.Excluded.Single(exclusion => exclusion.Reason == "excluded by the recipe").FirstLines
        );
    }

    [Fact]
    public void A_portal_file_with_a_row_for_each_treatment_is_noticed_and_age_at_death_is_no_covariate()
    {
        var rows = Enumerable
            .Range(0, 80)
            .Select(row =>
                $"TCGA-XX-{row / 2:0000}\t"
                + $"{(row % 4 < 2 ? $"Dead\t{row / 2}\t'--" : $"Alive\t'--\t{row / 2}")}\t"
                + $"{50 + (row / 2)}\n"
            );

        var inspection = Inspector.Inspect(
            LookAlikes.Read(
                "case_submitter_id\tvital_status\tdays_to_death\tdays_to_last_follow_up\tage_at_death\n"
                    + string.Concat(rows)
            )
        );

        Assert.Equal("GDC", inspection.Source);
        Assert.Contains(inspection.Notices, notice =>
            notice.Message.StartsWith(
                "'case_submitter_id' has 40 different values in 80 rows",
                StringComparison.Ordinal
            )
        );
        Assert.Empty(inspection.Recipe.Covariates);
    }

    private static FitReport Fit(Table table, Recipe recipe) =>
        CalculatorFitter.Fit(table, recipe with { Validation = null }, "test", FitContext.Default).Report;
}
