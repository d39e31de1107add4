using Bunit;
using PredictionWeb.Admin;
using PredictionWeb.Admin.Review;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Api;

namespace PredictionWeb.Tests.Admin.Review;

public class PublishingTests(AdminServer fixture) : ReviewTestBase(fixture), IClassFixture<AdminServer>
{
    [Fact]
    public async Task A_failed_version_needs_a_reason_which_is_audited_and_shown_on_the_about_page()
    {
        const string Reason = "For <b>teaching</b> only";
        await ImportAsFailedAsync("weak");
        var page = OpenReview("weak", 1);
        Assert.Equal("Verdict: failed", page.Find("h2").TextContent);

        await PressAsync(page, "Publish");
        await PressAsync(page, "Yes, publish");
        Assert.Contains("Say in a sentence why", page.Find("[role=alert]").TextContent);
        Assert.Equal(VersionState.Draft, (await Versions.InfoAsync("weak", 1)).State);

        await EnterAsync(page, "Reason for publishing", Reason);
        await PressAsync(page, "Yes, publish");

        var audited = await AuditedAsync("weak");
        Assert.Contains("published weak version 1 (verdict: failed)", audited);
        Assert.Contains($"gave a reason for publishing weak version 1: {Reason}", audited);
        var about = await Server.Client.GetStringAsync("/calculators/weak/about");
        Assert.Contains("For &lt;b&gt;teaching&lt;/b&gt; only", about);
    }

    [Fact]
    public async Task A_roll_back_to_a_failed_version_needs_a_reason_too()
    {
        await ImportAsFailedAsync("back");
        await Admin.PublishAsync("back", 1);
        await Admin.PublishAsync("back", await Admin.FitAsync(Cohort, "back"));
        var page = Render<VersionsPage>(parameters => parameters.Add(list => list.Name, "back"));

        await PressAsync(page, "Roll back");
        await PressAsync(page, "Yes, roll back");
        Assert.Equal(2, (await Server.Client.PredictAsync("back")).Version);

        await EnterAsync(page, "Reason for publishing", "Version 2 used the wrong export.");
        await PressAsync(page, "Yes, roll back");
        Assert.Equal(1, (await Server.Client.PredictAsync("back")).Version);
    }

    [Fact]
    public async Task The_API_publishes_a_failed_version_and_gives_its_verdict()
    {
        await ImportAsFailedAsync("scripted");

        var published = await Admin.PostJsonAsync("calculators/scripted/versions/1/publish");
        var response = await Server.Client.GetAsync("/api/v1/calculators/scripted");
        var description = await ClinicServer.JsonOf(response, 200);
        await Admin.GetStringAsync("calculators/scripted/versions/1");

        Assert.Equal("live", (string?)published["state"]);
        Assert.Equal("failed", (string?)published["verdict"]!["level"]);
        Assert.Equal("failed", (string?)description["verdict"]!["level"]);
        Assert.DoesNotContain("Line 7", description.ToJsonString());
        Assert.Contains("exported scripted version 1", await AuditedAsync("scripted"));
        Assert.Contains("No reason was given", await Server.Client.GetStringAsync("/calculators/scripted/about"));
    }

    [Fact]
    public async Task Missing_words_stop_publishing_and_are_added_without_a_refit()
    {
        await Admin.FitAsync(Cohort, "words");
        var review = OpenReview("words", 1);
        await PressAsync(review, "Publish");
        Assert.Contains("needs a target population", review.Find(".confirm").TextContent);
        Assert.DoesNotContain("Yes, publish", review.Markup);

        var form = OpenWording("words");
        await EnterAsync(form, "Target population", Population);
        await EnterAsync(form, "Name of the event 'death'", "death from any cause");
        await EnterAsync(form, "Label on the form", "Age at surgery");
        await PressAsync(form, "Save as a new draft");

        Assert.EndsWith("words/versions/2", Address);
        var corrected = await Versions.RequireAsync("words", 2);
        var recipe = Fitting.Recipes.Recipe.Read(corrected.Recipe!.Value);
        Assert.Equal(Population, recipe.About!.Population);
        Assert.Equal("death from any cause", recipe.Outcome.Causes[0].Label);
        Assert.Equal("Age at surgery", recipe.Covariates[0].Label);
        Assert.DoesNotContain(corrected.Verdict!.Findings, finding => finding.Code == "wording");
        Assert.Equal((await Versions.InfoAsync("words", 1)).Job, (await Versions.InfoAsync("words", 2)).Job);

        await Admin.PublishAsync("words", 1);
        var before = await Server.Client.PredictAsync("words");
        var second = OpenReview("words", 2);
        await PressAsync(second, "Publish");
        await PressAsync(second, "Yes, publish");
        Assert.Equal((2, before.Survival), await Server.Client.PredictAsync("words"));
    }

    [Fact]
    public async Task A_correction_cannot_change_to_another_unit()
    {
        await Admin.FitAsync(Cohort, "units", Recipe(recipe => recipe["covariates"]![0]!["unit"] = "years"));
        var form = OpenWording("units");

        await EnterAsync(form, "Unit", "months");
        await PressAsync(form, "Save as a new draft");

        Assert.Contains("months is another unit", form.Find("[role=alert]").TextContent);
        Assert.Single(await Versions.ListAsync("units"));
    }

    [Theory]
    [InlineData("none", 400, true)]
    [InlineData("none", 2982, false)]
    [InlineData("automatic", 400, false)]
    public async Task Only_an_untuned_landmark_model_of_a_small_cohort_is_warned_of(
        string tuning,
        int patients,
        bool isWarned
    )
    {
        using var scratch = new Scratch();
        var rows = File.ReadLines(AdminClient.Rotterdam).Skip(1).Where((_, row) => row % (2982 / patients) == 0);
        var file = Path.Combine(scratch.Folder, "cohort.csv");
        await File.WriteAllLinesAsync(file, rows.Prepend(File.ReadLines(AdminClient.Rotterdam).First()));
        var landmark = Recipe(recipe =>
        {
            recipe["tuning"] = tuning;
            recipe["validation"] = null;
            recipe["models"]![0]!["method"] = "landmark";
            recipe["models"]![0]!.AsObject().Remove("df");
        });
        var page = OpenReview("steps", await Admin.FitAsync(await Admin.UploadAsync(file), "steps", landmark));

        await PressAsync(page, "Publish");

        Assert.Equal(isWarned, page.Find(".confirm").TextContent.Contains("a step at the time of each event"));
    }

    private IRenderedComponent<WordingPage> OpenWording(string name) =>
        Render<WordingPage>(parameters => parameters.Add(page => page.Name, name).Add(page => page.Number, 1));
}
