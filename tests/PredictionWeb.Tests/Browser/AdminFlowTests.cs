using Microsoft.Playwright;
using PredictionWeb.Access;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

[Collection(Chromium.Collection)]
public class AdminFlowTests
{
    private static readonly string[] Rotterdam = File.ReadAllLines(AdminClient.Rotterdam);

    [BrowserFact]
    public async Task From_set_up_to_a_published_calculator_and_back_to_its_first_version()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url);
        var page = browser.Page;
        await SetUpAsync(browser, (await server.Get<SetUpLink>().PathAsync())!);
        await UploadAndMapAsync(browser);
        await FailThenFitAsync(browser);
        await ReviewAndPublishAsync(browser, "Models", "Accuracy", "The clinic's page");

        var clinic = await page.Context.NewPageAsync();
        await clinic.GotoAsync("/calculators/our-patients?example=1");
        await clinic.Locator("[data-ready]").WaitForAsync();
        var answer = clinic.GetByText("Of 100 patients like this").First;
        var badge = clinic.Locator(".heading .badge");
        await Expect(answer).ToContainTextAsync("are alive 5 years after diagnosis");
        await Expect(clinic.GetByLabel("Age at surgery").First).ToBeVisibleAsync();
        var first = (await answer.TextContentAsync())!;

        await page.BringToFrontAsync();
        await page.FollowAsync("All versions");
        await page.FollowAsync("Refit on another file");
        await page.ChooseFileAsync(
            "Upload a cohort",
            "deaths.csv",
            string.Join('\n', Rotterdam.Where((row, line) => !row.Contains("alive") || line % 4 == 0))
        );
        await page.SeeAsync("This is the recipe of 'our-patients'");
        await page.PressAsync("Continue to the methods");
        await page.SeeAsync("This becomes the next version of our-patients");
        await page.PressAsync("Fit");
        await page.SeeAsync("The clinic sees version 1.");
        await Expect(badge).ToHaveTextAsync("Version 1");
        await ReviewAndPublishAsync(browser, "Changes from the live version");
        await Expect(badge).ToHaveTextAsync("Version 2");
        await Expect(answer).Not.ToHaveTextAsync(first);

        await page.FollowAsync("All versions");
        await page.PressAsync("Roll back to version 1");
        await browser.InspectAsync("instead of version 2?");
        await page.PressAsync("Yes, roll back");
        await Expect(badge).ToHaveTextAsync("Version 1");
        await Expect(answer).ToHaveTextAsync(first);

        await page.FollowAsync("Cohorts");
        await page.PressAsync("Delete registry.csv");
        await browser.InspectAsync("permanently?");
        await page.PressAsync("Yes, delete");
        await Expect(page.Locator(".rows li")).ToHaveCountAsync(1);
        await page.FollowAsync("Jobs");
        await browser.InspectAsync("It made version 2.");
        await page.FollowAsync("Audit trail");
        await browser.InspectAsync("ada rolled back to our-patients version 1");
        await page.SeeAsync("ada deleted cohort 'registry.csv'");
        Assert.Empty(browser.Errors);
    }

    [BrowserFact]
    public async Task Markup_in_a_file_stays_text_in_pages_and_charts()
    {
        static string Marked(string name) => $"</svg></textarea><b class=injected>{name}&amp;</b>";
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url);
        var page = browser.Page;
        async Task AssertText(params string[] names)
        {
            foreach (var name in names)
            {
                await page.SeeAsync(Marked(name));
            }

            Assert.Equal(0, await page.Locator(".injected").CountAsync());
        }

        await server.SignInAsync(page);
        await browser.GoAsync("admin/cohorts");
        await page.ChooseFileAsync(
            "Upload a cohort",
            "<b class=injected>.csv",
            string.Join('\n', Rotterdam.Where((_, line) => line % 3 == 0))
                .Replace(",size,", $",{Marked("size")},")
                .Replace(">50", Marked("big"))
                .Replace("died after recurrence", Marked("end"))
        );
        await page.PickAsync("Status column", "Choose…");
        await page.PickAsync("Status column", "outcome");
        await page.GetByRole(AriaRole.Checkbox, new() { Name = "injected>size" }).CheckAsync();
        await page.PickAsync("Meaning of alive", "No event (censored)");
        await page.GetByLabel("Meaning of </svg>").SelectOptionAsync(new SelectOptionValue { Label = "An event" });
        await page.PickAsync("Meaning of died without recurrence", "Another kind of event");
        await page.EnterAsync("Event 1", Marked("cause"));
        await Expect(page.Locator(".preview .legend")).ToContainTextAsync(Marked("cause"));
        await AssertText("size");
        await page.PressAsync("Continue to the methods");
        await page.EnterAsync("Title", Marked("title"));
        await page.EnterAsync("Name in the address", "marked");
        await page.EnterAsync("Target population", Marked("population"));
        await page.EnterAsync("Follow-up starts at", Marked("start"));
        await page.GetByLabel("Measure their accuracy").UncheckAsync();
        await page.PressAsync("Fit");
        await page.SeeAsync("Rows used and excluded");
        await AssertText("title", "big", "cause");
        await page.PressAsync("Models");
        await page.GetByText("The hazard surfaces of the average patient").ClickAsync();
        await Expect(page.Locator(".plot svg", new() { HasText = "<b class=" }).First).ToBeVisibleAsync();
        await AssertText("size", "big");
        await page.PressAsync("Publish");
        await page.PressAsync("Yes, publish");
        await page.SeeAsync("This is what the clinic sees.");

        foreach (
            var path in new[]
            {
                "calculators/marked?example=1",
                "calculators/marked/about",
                "admin/calculators/marked",
                "admin",
            }
        )
        {
            await browser.GoAsync(path);
            await AssertText("title");
        }

        await browser.GoAsync("admin/audit");
        await page.SeeAsync("<b class=injected>.csv");
        await AssertText();
        Assert.Empty(browser.Errors);
    }

    [BrowserFact]
    public async Task Under_a_path_base_files_move_and_a_removed_admin_loses_an_open_page()
    {
        await using var server = await TestServer.StartAsync(("PathBase", "/prognosis"), ("ClinicSignIn", "true"));
        await using var browser = await Chromium.OpenAsync(server.Url + "/prognosis/");
        var page = browser.Page;
        await page.GotoAsync("calculators/esophageal");
        await browser.InspectAsync("There is no admin yet");
        await server.SignInAsync(page);
        await page.GotoAsync("swagger");
        await page.SeeAsync("/api/v1/fits");
        await page.GotoAsync("account");
        await browser.InspectAsync("Change your password");

        await browser.GoAsync("admin/calculators/esophageal/versions/1");
        var file = await page.DownloadAsync("Export the file");
        await browser.GoAsync("admin");
        await page.GetByText("Import a calculator file").ClickAsync();
        await page.ChooseFileAsync("Calculator file", "recipe.json", AdminClient.QuickRecipe);
        await browser.InspectAsync("This is not a calculator file");
        await page.ChooseFileAsync("Calculator file", "esophageal.json", file);
        await page.PressAsync("Changes from the live version");
        await page.SeeAsync("Both versions ask for the same values");
        Assert.EndsWith("/prognosis/admin/calculators/esophageal/versions/2", page.Url);

        var admin = await server.AdminAsync();
        await browser.GoAsync(
            "admin/"
                + await admin.StartFitAsync(
                    await admin.UploadAsync(AdminClient.Rotterdam),
                    "slow",
                    AdminClient.EndlessRecipe
                )
        );
        await browser.InspectAsync("You may close this page");
        await page.PressAsync("Cancel");
        await page.SeeAsync("The fit was cancelled");

        await browser.GoAsync("admin/access");
        await page.EnterAsync("User name", "grace");
        await page.PressAsync("Add the account");
        await browser.InspectAsync("The password of grace is shown only now");
        using var grace = new Visitor(server.Url + "/prognosis");
        await grace.SignInAsync("grace", (await page.Locator(".secret code").TextContentAsync())!);
        Assert.True(await grace.IsAdminAsync());
        Assert.Empty(browser.Errors);

        await server.Get<AccountStore>().RemoveAsync("ada", "grace");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Sign in");
    }

    private static async Task SetUpAsync(Chromium browser, string link)
    {
        var page = browser.Page;
        await page.GotoAsync(link);
        await browser.InspectAsync("Create the first admin");
        await page.EnterAsync("User name", "ada");
        await page.EnterAsync("Password", Visitor.Password);
        await page.EnterAsync("Repeat the password", Visitor.Password);
        await page.PressAsync("Create the account");
        await page.FollowAsync("Make a calculator from a file");
    }

    private static async Task UploadAndMapAsync(Chromium browser)
    {
        var page = browser.Page;
        await page.ChooseFileAsync("Upload a cohort", "empty.csv", Rotterdam[0] + "\n");
        await browser.InspectAsync("no patients");
        await page.ChooseFileAsync("Upload a cohort", "registry.csv", string.Join('\n', Rotterdam));
        await page.SeeAsync("has 2,982 rows and 14 columns");
        await page.PickAsync("Status column", "Choose…");
        await page.PickAsync("Status column", "outcome");
        await page.PressAsync("Continue to the methods");
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("Choose which status values are events.");

        await page.PickAsync("Meaning of alive", "No event (censored)");
        await page.PickAsync("Meaning of died after recurrence", "An event");
        await page.PickAsync("Meaning of died without recurrence", "Another kind of event");
        await page.SeeAsync("9.3 years. Events: 1,077 death after recurrence and 195 death without recurrence.");
        await page.PickAsync("Unit of follow-up", "Months");
        await page.SeeAsync("read as months, is over 100 years");
        await page.PickAsync("Unit of follow-up", "Days");
        foreach (var covariate in new[] { "recurrence", "menopause", "er", "pgr" })
        {
            await page.PressAsync("Remove " + covariate);
            await Expect(page.GetByRole(AriaRole.Group, new() { Name = covariate, Exact = true })).ToHaveCountAsync(0);
        }

        await page.GetByRole(AriaRole.Group, new() { Name = "age", Exact = true })
            .GetByLabel("Label on the form")
            .EnterAsync("Age at surgery");
        await page.UnfoldAsync();
        await browser.InspectAsync("median follow-up of 9.3 years");
        var recipe = await page.DownloadAsync("Download the recipe");
        await page.ChooseFileAsync(
            "Upload a recipe",
            "recipe.json",
            recipe.Replace("\"outcome\": {", "\"title\": \"Our patients\", \"outcome\": {")
        );
        await Expect(page.GetByLabel("Recipe", new() { Exact = true }))
            .ToHaveValueAsync(new System.Text.RegularExpressions.Regex("Our patients"));
        await page.PressAsync("Continue to the methods");
    }

    private static async Task FailThenFitAsync(Chromium browser)
    {
        var page = browser.Page;
        await page.EnterAsync("Target population", "Women who have had surgery.");
        await page.EnterAsync("Prediction window in years", "40");
        await page.UnfoldAsync();
        await browser.InspectAsync("What should the calculator answer?");
        await page.PressAsync("Fit");
        await browser.InspectAsync("Your mapping is saved.");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Model 'dynamic'");

        await page.FollowAsync("Change the methods");
        await Expect(page.GetByLabel("Prediction window in years")).ToHaveValueAsync("40");
        await page.GetByLabel("How risk depends on age and time").UncheckAsync();
        await page.PressAsync("Fit");
        await page.PressAsync("Fit the other models without 'dynamic'");
        await browser.InspectAsync("Rows used and excluded");
    }

    private static async Task ReviewAndPublishAsync(Chromium browser, params string[] parts)
    {
        var page = browser.Page;
        foreach (var part in parts)
        {
            await page.PressAsync(part);
            await Expect(page.Locator(".parts [aria-pressed=true]")).ToHaveTextAsync(part);
            await browser.InspectAsync(part);
        }

        await page.PressAsync("Publish");
        await page.PressAsync("Yes, publish");
        await page.SeeAsync("This is what the clinic sees.");
    }
}
