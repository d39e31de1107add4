using System.Text;
using PredictionWeb.Admin.Mapping;
using PredictionWeb.Admin.Review;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Tests.Admin;

public class MappingTests
{
    private static readonly string[] Statuses =
    [
        "Alive,",
        "ALIVE ,",
        "Dead,cancer",
        "Dead,heart",
        "Dead,",
        "Lost,",
        "Lost,cancer",
        ",",
    ];
    private static readonly string[] Stages = ["I", "II", "ii", "III", "9", "unknown", ""];

    private static readonly string Text =
        "years,vital,cause,stage\n"
        + string.Concat(Enumerable.Range(0, 112).Select(row => $"{row + 1},{Statuses[row % 8]},{Stages[row % 7]}\n"));

    [Fact]
    public void After_any_choices_the_meanings_shown_are_those_that_a_fit_reads()
    {
        var mapping = Load(Text);
        var random = new Random(5);
        var compared = 0;
        string[] columns = ["vital", "cause"];
        var recipe = new Recipe
        {
            Outcome = new()
            {
                Time = new() { Columns = ["years"], Unit = TimeUnit.Years },
                Causes = [],
            },
        };
        var statuses = mapping.File.ValuesOf(columns);
        for (var step = 0; step < 600; step++)
        {
            string[] choices =
            [
                StatusMeanings.Censored,
                StatusMeanings.Excluded,
                StatusMeanings.NewEvent,
                .. recipe.Outcome.Causes.Select(cause => StatusMeanings.Event(cause.Name)),
            ];
            var before = new StatusMeanings(recipe, columns, statuses);
            var chosen = statuses[random.Next(statuses.Count)];
            recipe = before.With([chosen], choices[random.Next(choices.Length)]);

            var shown = new StatusMeanings(recipe, columns, statuses);
            Assert.All(statuses.Where(status => status != chosen && before.Of(status) is not null), status =>
                Assert.Equal(before.Of(status), shown.Of(status))
            );
            if (MappingCheck.Of(mapping.Table, recipe).Outcomes is [{ Summary: var read }])
            {
                int Rows(string meaning) =>
                    statuses.Where(status => shown.Of(status) == meaning).Sum(status => status.Rows);
                Assert.All(read.Events, cause => Assert.Equal(Rows(StatusMeanings.Event(cause.Key)), cause.Value));
                Assert.Equal(Rows(StatusMeanings.Censored), read.Used - read.Events.Values.Sum());
                compared++;
            }
        }

        Assert.True(compared > 100, $"Only {compared} recipes were whole.");
    }

    [Fact]
    public void After_any_renaming_and_merging_the_levels_shown_are_those_that_a_fit_reads()
    {
        var table = Load(Text).Table;
        var random = new Random(6);
        var outcome = new OutcomeRecipe
        {
            Time = new() { Columns = ["years"], Unit = TimeUnit.Years },
            Causes = [new("any", Rule.Of("vital", "alive", "dead", "lost", ""))],
        };
        var covariate = new CovariateRecipe { Name = "stage", Type = Inference.Calculators.CovariateType.Category };
        string?[] levels = ["I", "i", "II", "III", "early", "late", "9", "Unknown", null];
        for (var step = 0; step < 300; step++)
        {
            var value = Stages[random.Next(1, Stages.Length)];
            var level = levels[random.Next(levels.Length)];
            covariate = new LevelMeanings(covariate, table).With(value, level, keepLevels: false);
            var shown = new LevelMeanings(covariate, table);

            Assert.Equal(level, shown.Of(value), ignoreCase: true);
            var read = CovariateReader.Read(
                RecipeCheck.Checked(new() { Outcome = outcome, Covariates = [covariate] }).Covariates[0],
                new(table),
                null
            );
            Assert.Equal(
                Stages.Select(shown.Of),
                read.Values.Take(Stages.Length)
                    .Select(code => double.IsNaN(code) ? null : read.Covariate.Levels![(int)code])
            );
            Assert.Equal(shown.Levels.Order(), Stages.Select(shown.Of).OfType<string>().Distinct().Order());
        }
    }

    [Theory]
    [InlineData(StatusMeanings.NewEvent, "alive")]
    [InlineData(StatusMeanings.Censored, null)]
    public void Patients_are_called_alive_only_if_no_death_is_censored(string otherDeaths, string? words)
    {
        var mapping = Load(File.ReadAllText(AdminClient.Rotterdam));
        var recipe = mapping.Recipe with { Outcome = mapping.Recipe.Outcome.WithoutStatus() };
        var statuses = mapping.File.ValuesOf("outcome");
        foreach (var (status, meaning) in statuses.Zip([StatusMeanings.Censored, StatusMeanings.NewEvent, otherDeaths]))
        {
            recipe = new StatusMeanings(recipe, ["outcome"], statuses).With([status], meaning);
        }

        Assert.Equal((words, "death after recurrence"), (recipe.Outcome.EventFree, recipe.Outcome.Causes[0].Label));
    }

    [Fact]
    public void With_coded_statuses_patients_are_called_alive_while_the_only_event_is_named_death()
    {
        var outcome = Load("days,status\n100,1\n200,2\n300,2\n").Recipe.Outcome;
        var json = """{"status": ["1"]}"""u8.ToArray();
        var coded = outcome with { Censored = StrictJson.Read<Rule>(json, "rule"), EventFree = null };
        OutcomeRecipe Named(string? label) => coded with { Causes = [new("event", new(), label)] };
        var asDeath = Named("death") with { EventFree = "alive" };

        Assert.Equal("alive", EventNames.EventFreeAfterRenaming(Named(null), Named("death")));
        Assert.Null(EventNames.EventFreeAfterRenaming(Named(null), Named("death from cancer")));
        Assert.Null(EventNames.EventFreeAfterRenaming(asDeath, Named("relapse") with { EventFree = "alive" }));
    }

    [Fact]
    public void Renaming_or_removing_a_covariate_or_cause_leaves_a_whole_recipe()
    {
        var recipe = Recipe.Read(File.ReadAllBytes(Repository.PathOf("samples/rotterdam.recipe.json")));
        foreach (var covariate in recipe.Covariates)
        {
            var renamed = RecipeCheck.Checked(recipe.Replacing(covariate, covariate with { Name = "renamed" }));
            Assert.Equal(
                recipe.Models.Select(model => model.Covariates.Length),
                renamed.Models.Select(model => model.Covariates.Length)
            );
            Assert.DoesNotContain(
                $"\"{covariate.Name}\"",
                RecipeCheck.Checked(recipe.Replacing(covariate, null)).ToJson().ToString()
            );
        }

        var causes = recipe.Outcome.Causes;
        var swapped = recipe.WithOutcome(
            recipe.Outcome with
            {
                Causes = [causes[1], causes[0] with { Name = "breast" }],
            }
        );
        Assert.Equal(
            "breast",
            RecipeCheck
                .Checked(swapped)
                .Models.OfType<PredictionWeb.Fitting.DynamicRmtl.DynamicRmtlOptions>()
                .Single()
                .Cause
        );
    }

    [Fact]
    public void A_changed_unit_is_named_and_no_answers_are_compared_across_it()
    {
        var live = BuiltInCalculators.Find("rotterdam-breast")!;
        var copy = live with { Version = 2 };
        var covariates = live.Covariates.Select(covariate =>
            covariate.Name == "pgr" ? covariate with { Unit = "%" } : covariate
        );
        var draft = live with { Covariates = [.. covariates], Models = live.Models[1..] };
        var same = new Differences(live, copy);
        var changed = new Differences(live, draft);
        var samePredictions = new PredictionChanges(live, copy);
        var curves = samePredictions.Curves(samePredictions.Patient()!).ToList();

        Assert.Empty(same.Form().Concat(same.Models()).Concat(same.Description().Select(row => row.What)));
        Assert.NotEmpty(curves);
        Assert.All(curves, answer => Assert.Matches(@": (\S+) becomes \1( years)?\.$", answer.Change));
        Assert.Equal("'pgr' is a number in % from 0. It was a number in fmol/l from 0.", Assert.Single(changed.Form()));
        Assert.Equal("The model 'timeLost' was removed.", Assert.Single(changed.Models()));
        Assert.Null(new PredictionChanges(live, draft).Patient());
    }

    internal static CohortMapping Load(string text) =>
        new(
            new()
            {
                Id = "",
                Name = "",
                Sha256 = "",
                UploadedBy = "",
            },
            new(Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), null, ImportLimits.Default))
        );
}
