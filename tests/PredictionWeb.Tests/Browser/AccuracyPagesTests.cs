using Microsoft.Playwright;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Published;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

[Collection(Chromium.Collection)]
public class AccuracyPagesTests
{
    [BrowserFact]
    public async Task An_admin_validates_a_version_on_an_upload_and_the_about_page_shows_it_until_it_is_withdrawn()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url, width: 400);
        var page = browser.Page;
        await server.SignInAsync(page);
        await browser.GoAsync("/admin/calculators/rotterdam-breast/versions/1/validate");
        await page.GetByLabel("Upload a cohort").SetInputFilesAsync(Repository.PathOf("samples/gbsg.csv"));

        // The calculator's own recipe finds the one outcome that the file has.
        await Expect(page.GetByText("Events: 299 recurrence or death")).ToBeVisibleAsync();
        await page.EnterAsync("Short description of the cohort", "Our German patients");
        await page.EnterAsync("Validation times in years", "5 9");
        await browser.AssertAccessibleAsync();
        await page.PressAsync("Validate");
        await Expect(page.Locator(".summary")).ToContainTextAsync("0.721");
        await Expect(page.GetByText("so the model is not judged at year 9")).ToBeVisibleAsync();
        await browser.AssertAccessibleAsync();
        Assert.Contains(
            "Our German patients",
            await server.Client.GetStringAsync("/calculators/rotterdam-breast/about")
        );

        await page.PressAsync("Withdraw");
        await page.PressAsync("Yes, withdraw");
        await Expect(page.GetByText("This result was withdrawn")).ToBeVisibleAsync();
        Assert.DoesNotContain(
            "Our German patients",
            await server.Client.GetStringAsync("/calculators/rotterdam-breast/about")
        );
        await page.GetByRole(AriaRole.Link, new() { Name = "Change the mapping" }).ClickAsync();
        await Expect(page.GetByLabel("Validation times in years")).ToHaveValueAsync("5 9");
        Assert.Empty(browser.Errors);
    }

    [BrowserFact]
    public async Task An_admin_maps_both_outcomes_of_a_published_calculator_and_gets_whole_curves_in_a_draft()
    {
        using var scratch = new Scratch();
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url);
        var page = browser.Page;
        var admin = await server.AdminAsync();
        await server.SignInAsync(page);
        var cohort = await admin.UploadAsync(scratch.Write("ours.csv", ThaiPatients()));
        await browser.GoAsync($"/admin/calculators/thai-breast/versions/1/recalibrate?cohort={cohort}");
        await page.GetByLabel("Recurrence or death", new() { Exact = true }).CheckAsync();
        await page.PressAsync("Recalibrate");
        await Expect(page.Locator(".refusal.pinned")).ToContainTextAsync("For death:");

        await MapOutcomeAsync(page, "death", timeColumn: "lived", statusColumn: "died");
        await MapOutcomeAsync(page, "recurrence or death", timeColumn: "well", statusColumn: "relapsed");

        await page.GetByLabel("Tumour size (mm)", new() { Exact = true })
            .And(page.Locator("select"))
            .SelectOptionAsync("diameter");
        await page.GetByLabel("Level of before").SelectOptionAsync("pre");
        await Expect(page.Locator(".preview").GetByText("400 of 400 rows used")).ToHaveCountAsync(2);
        await page.ReloadAsync();
        await Expect(page.GetByLabel("Level of before")).ToHaveValueAsync("pre");
        await page.PressAsync("Recalibrate");
        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "Version 2 is ready to review" }))
            .ToBeVisibleAsync();
        await browser.AssertAccessibleAsync();

        var draft = await admin.GetJsonAsync("calculators/thai-breast/versions/2");
        Assert.Equal(
            ["roystonParmar", "roystonParmar"],
            draft["models"]!.AsArray().Select(model => (string?)model!["method"])
        );
        Assert.Equal((400, "internal"), ((int)draft["cohort"]!["used"]!, (string?)draft["validations"]![1]!["kind"]));
        Assert.Contains("\"version\":1", await server.Client.GetStringAsync("/api/v1/calculators/thai-breast"));
        Assert.Empty(browser.Errors);
    }

    [BrowserFact]
    public async Task The_review_sets_a_draft_beside_the_live_version_and_can_validate_both_on_the_same_patients()
    {
        using var scratch = new Scratch();
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url, width: 400);
        var page = browser.Page;
        var admin = await server.AdminAsync();
        var recipe = AdminClient.QuickRecipe.Replace("\"models\"", "\"validation\": {}, \"models\"");
        var earlier = scratch.Write(
            "earlier.csv",
            string.Join('\n', File.ReadLines(AdminClient.Rotterdam).Where((_, line) => line % 2 == 0))
        );
        await admin.PublishAsync("ours", await admin.FitAsync(await admin.UploadAsync(earlier), "ours", recipe));
        await admin.FitAsync(
            await admin.UploadAsync(AdminClient.Rotterdam),
            "ours",
            recipe.Replace("[\"age\", \"size\"]", "[\"age\"]")
        );
        await server.SignInAsync(page);
        await browser.GoAsync("/admin/calculators/ours/versions/2");
        await page.PressAsync("Accuracy");
        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "On different patients" })).ToBeVisibleAsync();

        await page.PressAsync("Validate the live version on this version's cohort");
        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "On the same 2,982 patients" }))
            .ToBeVisibleAsync();
        await Expect(page.GetByText("ranks patients clearly worse")).ToBeVisibleAsync();
        await Expect(page.Locator(".beside-live tbody tr")).ToHaveCountAsync(2);
        await browser.AssertAccessibleAsync();

        // Half of these patients were in the live version's fit.
        Assert.Contains(
            "has not been tried on another cohort",
            await server.Client.GetStringAsync("/calculators/ours/about")
        );
        Assert.Empty(browser.Errors);
    }

    /// <summary>Makes each choice without waiting for the page to redraw.</summary>
    private static async Task MapOutcomeAsync(IPage page, string outcome, string timeColumn, string statusColumn)
    {
        var part = page.GetByRole(AriaRole.Group, new() { Name = $"Outcome: {outcome}", Exact = true });
        Task Pick(string field, string choice) =>
            part.GetByLabel(field).SelectOptionAsync(new SelectOptionValue { Label = choice });

        await Pick("Follow-up column", timeColumn);
        await Pick("Unit of follow-up", "Months");
        await Pick("Status column", statusColumn);
        await Pick("Meaning of 0", "No event (censored)");
        await Pick("Meaning of 1", $"Event: {outcome}");
    }

    /// <summary>The file uses the calculator's names, except for one column and one level.</summary>
    private static string ThaiPatients()
    {
        var random = new SeededRandom(1);
        var covariates = BuiltInCalculators.Find("thai-breast")!.Covariates;
        var names = covariates.Select(covariate => covariate.Name == "size" ? "diameter" : covariate.Name);
        var lines = new List<string> { string.Join(',', names) + ",lived,died,well,relapsed" };
        for (var patient = 0; patient < 400; patient++)
        {
            var death = 1 + (int)(-200 * Math.Log(random.NextDouble()));
            var end = random.Next(60, 160);
            var relapse = Math.Min(death, random.Next(1, 400));
            var values = covariates.Select(covariate =>
                covariate.Levels?[random.Next(covariate.Levels.Length)].Replace("pre", "before")
                ?? $"{random.Next(20, 80)}"
            );
            string FollowUp(int month) => month < end ? $"{month},1" : $"{end},0";
            lines.Add($"{string.Join(',', values)},{FollowUp(death)},{FollowUp(relapse)}");
        }

        return string.Join('\n', lines) + "\n";
    }
}
