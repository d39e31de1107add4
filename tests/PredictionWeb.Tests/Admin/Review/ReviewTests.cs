using System.Text.Json.Nodes;
using AngleSharp.Html.Parser;
using Bunit;
using PredictionWeb.Admin.Descriptions;
using PredictionWeb.Admin.Review;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Storage;

namespace PredictionWeb.Tests.Admin.Review;

public class ReviewTests(AdminServer fixture) : ReviewTestBase(fixture), IClassFixture<AdminServer>
{
    private const string Nodes = """{"name": "nodes", "type": "number", "transform": "log1p"}""";

    [Fact]
    public async Task A_finding_leads_to_its_evidence_and_its_remedy_fits_a_new_draft()
    {
        await Admin.FitAsync(Cohort, "remedied");
        var page = OpenReview("remedied", 1);
        Assert.Equal("Verdict: not checked", page.Find("h2").TextContent);

        await PressAsync(page, "See the measures");
        Assert.Contains("No prediction was cross-validated", page.Find("#evidence-accuracy").TextContent);

        await PressAsync(page, "Fit with cross-validation");
        await Admin.FinishedAsync("fits/" + Address.Split('/')[^1]);
        var refitted = OpenReview("remedied", 2);
        await PressAsync(refitted, "Accuracy");
        Assert.Contains("Calibration slope", refitted.Find("#evidence-accuracy").TextContent);
        Assert.Contains("20-50", refitted.Find("#evidence-subgroups").TextContent);
    }

    [Fact]
    public async Task Merged_levels_keep_every_patient_and_a_removed_covariate_leaves_its_models()
    {
        var recoded = Recipe(recipe =>
        {
            recipe["covariates"]![1]!["levels"] = new JsonArray("<=20", "20-50", "large");
            recipe["covariates"]![1]!["recode"] = new JsonObject { ["large"] = new JsonArray(">50") };
        });
        var first = await Versions.RequireAsync("merged", await Admin.FitAsync(Cohort, "merged", recoded));
        var recipe = Fitting.Recipes.Recipe.Read(first.Recipe!.Value);

        recipe = Remedies.Apply(new(RemedyKind.MergeLevels, "size", ["20-50", "large"]), recipe, first);
        recipe = Remedies.Apply(new(RemedyKind.RemoveCovariate, "age"), recipe, first);
        await Admin.FitAsync(Cohort, "merged", recipe.ToJson().GetRawText());

        var second = await Versions.RequireAsync("merged", 2);
        var before = first.Cohort!.Characteristics[1].Counts!;
        var after = Assert.Single(second.Cohort!.Characteristics).Counts!;
        Assert.Equal(["<=20", "20-50 or large"], after.Keys);
        Assert.Equal(before["20-50"] + before["large"], after["20-50 or large"]);
        Assert.Contains("The covariate 'age' was removed.", RecipeChanges.Between(first, second));
    }

    [Fact]
    public async Task The_changes_start_with_the_recipe_and_compare_both_versions_on_the_same_patients()
    {
        await Admin.PublishAsync("changed", await Admin.FitAsync(Cohort, "changed", Recipe()));
        await Admin.FitAsync(Cohort, "changed", Recipe(recipe => AddCovariate(recipe, Nodes)));
        var page = OpenReview("changed", 2);

        await PressAsync(page, "Changes from the live version");

        Assert.Equal(
            [
                "The covariate 'nodes' was added.",
                "The covariates of the model 'survival' changed from 'age', 'size' to 'age', 'size', 'nodes'.",
            ],
            page.FindAll(".recipe-changes li").Select(item => item.TextContent)
        );
        var paired = page.WaitForElement(".paired").TextContent;
        Assert.Contains("2,982 patients", paired);
        Assert.Contains("ranks patients clearly better", paired);
        Assert.Contains("predicted risks is clearly smaller", paired);
    }

    [Fact]
    public async Task The_report_is_one_unfolded_file_in_which_text_stays_text()
    {
        const string Markup = "<script>alert(1)</script><details>";
        var marked = Recipe(recipe =>
        {
            recipe["title"] = Markup;
            recipe["covariates"]![0]!["label"] = Markup;
            recipe["outcome"]!["eventFree"] = Markup;
        });
        var calculator = await Versions.RequireAsync("reported", await Admin.FitAsync(Cohort, "reported", marked));

        var html = await ReportFile.WriteAsync(new(calculator, "Fitted."), Server.App.Services);
        var page = OpenReview("reported", 1);
        await PressAsync(page, "Download the report");
        Assert.Empty(page.FindAll("[role=alert]").Select(alert => alert.TextContent));
        page.WaitForAssertion(() => JSInterop.VerifyInvoke("saveFile"));

        var report = await new HtmlParser().ParseDocumentAsync(html);
        Assert.Contains(Markup, report.QuerySelector("h1")!.TextContent);
        Assert.Empty(report.QuerySelectorAll("script, link, [src], button, select, details:not([open])"));
        Assert.DoesNotContain("url(\"", report.QuerySelector("style")!.TextContent);
        Assert.Contains("95% CI", report.QuerySelector(".effects")!.TextContent);
        Assert.NotEmpty(report.QuerySelectorAll("details svg"));
        Assert.All(report.QuerySelectorAll("a"), link =>
            Assert.NotNull(report.QuerySelector(link.GetAttribute("href")!))
        );
        Assert.Contains("downloaded the report of reported version 1", await AuditedAsync("reported"));
    }

    [Fact]
    public async Task A_cohort_is_described_under_its_saved_mapping()
    {
        var cohort = await Admin.UploadAsync(AdminClient.Rotterdam);
        var form = $$"""{"recipe": {{AdminClient.QuickRecipe}} }""";
        await Server.Get<CohortStore>().SaveFormAsync(cohort, SavedForms.Calculator, expected: null, form);

        var page = Render<DescriptionPage>(parameters => parameters.Add(description => description.Id, cohort));

        page.WaitForElement(".forest svg");
        Assert.Contains("1,272 events", page.Find(".card").TextContent);
        Assert.Contains("Log-rank", page.Markup);
        Assert.DoesNotContain("nodes", page.Markup, StringComparison.OrdinalIgnoreCase);
    }
}
