using Microsoft.EntityFrameworkCore;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Hosting;

namespace PredictionWeb.Tests.Admin;

public class SavedFormTests
{
    [Fact]
    public async Task A_form_replaces_only_the_entries_that_it_has_seen_and_leaves_the_other_forms()
    {
        await using var database = TestDatabase.OnSqlite();
        await database.Database.PrepareAsync(default);
        var cohorts = new CohortStore(database.Database);
        var id = (await cohorts.AddAsync("cohort.csv", new MemoryStream([1]), rows: 1, "ada", default)).Id;

        Assert.True(await cohorts.SaveFormAsync(id, "study", expected: null, "first tab"));
        Assert.True(await cohorts.SaveFormAsync(id, "validation", expected: null, "another form"));
        Assert.False(await cohorts.SaveFormAsync(id, "study", expected: null, "second tab"));
        Assert.True(await cohorts.SaveFormAsync(id, "study", expected: "first tab", "first tab again"));

        Assert.Equal("first tab again", await cohorts.FindFormAsync(id, "study"));
        Assert.Equal("another form", await cohorts.FindFormAsync(id, "validation"));
    }

    [Fact]
    public async Task A_recipe_that_the_first_release_saved_is_the_form_of_the_calculator()
    {
        await using var database = TestDatabase.OnSqlite();
        await database.Database.PrepareAsync(default);
        var cohorts = new CohortStore(database.Database);
        var id = (await cohorts.AddAsync("cohort.csv", new MemoryStream([1]), rows: 1, "ada", default)).Id;
        await using (var tables = database.Database.Open())
        {
            await tables.Cohorts.ExecuteUpdateAsync(set => set.SetProperty(row => row.Recipe, AdminClient.QuickRecipe));
        }

        await cohorts.SaveFormAsync(id, "study", expected: null, "entries");

        var saved = await cohorts.FindFormAsync(id, SavedForms.Calculator);
        var form = System.Text.Json.JsonSerializer.Deserialize<PredictionWeb.Admin.CalculatorForm>(
            saved!,
            Inference.Json.JsonFormat.Compact
        );
        Assert.Equal(["age", "size"], form!.Recipe.CovariateNames());
        Assert.False(form.ProposesModels);
    }
}
