using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

/// <summary>Raw exports are mapped by the forms alone. The counts are those of the reference cases.</summary>
[Collection(Chromium.Collection)]
public class MappingPageTests
{
    [BrowserFact]
    public async Task A_hospital_sheet_is_mapped_by_dates_codes_and_exclusions()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url);
        var page = browser.Page;
        var preview = page.Locator(".preview");
        await UploadAsync(server, browser, "hospital.csv");

        await page.PickAsync("The file gives", "A length of time");
        await page.SeeAsync("Choose the columns that give the length of follow-up.");
        await page.PickAsync("The file gives", "Two dates");
        await page.PickAsync("Start of follow-up", "diagnosis");
        await page.PickAsync("End of follow-up", "death");
        await page.PickAsync("The status is given by", "Whether a date is present");
        await page.PickAsync("Date of the event", "death");
        await Expect(preview).ToContainTextAsync("Every censored patient would be left out");
        await page.PickAsync("If death is empty", "last_visit");
        await Expect(preview).ToContainTextAsync("400 of 400 rows used");
        await Expect(preview).ToContainTextAsync("Events: 165 death.");

        await page.UnfoldAsync();
        await page.EnterAsync("Closing date", "2005-12-31");
        await Expect(preview).ToContainTextAsync("Events: 131 death.");
        await page.EnterAsync("Closing date", "");

        await SeparateBreastCancerAsync(page);
        await Expect(preview).ToContainTextAsync("Events: 160 event and 5 death.");

        await ExcludeAsync(page, number: 1, "age", "is below", "50");
        await ExcludeAsync(page, number: 2, "nodes", "is at least", "10");
        await Expect(preview).ToContainTextAsync("230 of 400 rows used");
        await Expect(Group(page, "Exclusion 1")).ToContainTextAsync("This excludes 138 rows.");
        await Expect(Group(page, "Exclusion 2")).ToContainTextAsync("This excludes 32 rows.");

        await page.PressAsync("Add an age from two dates");
        await page.GetByLabel("Years from").Last.SelectOptionAsync("birth");
        await browser.InspectAsync("230 of 400 rows used");

        await page.PressAsync("Continue to the methods");
        await Expect(page.GetByLabel("Tune the models automatically")).ToBeCheckedAsync();
        await page.GoBackAsync();
        await Expect(preview).ToContainTextAsync("230 of 400 rows used");
        Assert.Empty(browser.Errors);
    }

    [BrowserFact]
    public async Task Repeated_rows_are_joined_and_a_second_tab_does_not_undo_the_first()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url);
        var page = browser.Page;
        var preview = page.Locator(".preview");
        await UploadAsync(server, browser, "repeats.csv");
        await page.UnfoldAsync();
        await page.PickAsync("Patient identifier", "None: each row is one patient");
        await page.PickAsync("Meaning of alive", "No event (censored)");
        await page.PickAsync("Meaning of dead", "Exclude these rows");
        await page.PickAsync("Meaning of dead", "An event");
        await Expect(preview).ToContainTextAsync("Name that column as the “Patient identifier”");

        var otherTab = await page.Context.NewPageAsync();
        await otherTab.GotoAsync(page.Url);
        await otherTab.SeeAsync("Name that column as");
        await page.BringToFrontAsync();
        await page.PickAsync("Patient identifier", "id");
        await Expect(preview).ToContainTextAsync("400 patients used, from 1,186 rows");
        await Expect(preview).ToContainTextAsync("Events: 165 death.");
        await page.PressAsync("Continue to the methods");
        await page.SeeAsync("What should the calculator answer?");

        await otherTab.BringToFrontAsync();
        await otherTab.PickAsync("Unit of follow-up", "Weeks");
        await otherTab.SeeAsync("This form was changed in another tab");
        await otherTab.PressAsync("Load the other entries");
        await otherTab.SeeAsync("400 patients used");
        await Expect(otherTab.GetByLabel("Unit of follow-up")).ToHaveValueAsync("Days");

        await page.BringToFrontAsync();
        await page.PressAsync("Fit");
        await page.SeeAsync("Rows used and excluded");
        Assert.Empty(browser.Errors);
    }

    [BrowserFact]
    public async Task A_dictionary_names_the_columns_of_an_export_without_a_header()
    {
        await using var server = await TestServer.StartAsync();
        await using var browser = await Chromium.OpenAsync(server.Url);
        var page = browser.Page;
        var rows = Enumerable.Range(1, 40).Select(row => $"{row}\t{(row % 2 == 0 ? "Alive" : "Dead")}\n");
        await server.SignInAsync(page);
        await browser.GoAsync("admin/cohorts");
        await page.UnfoldAsync();

        await page.ChooseFileAsync("SEER*Stat dictionary (.dic)", "export.dic", "Var1Name=Months\nVar2Name=Vital\n");
        await page.SeeAsync("It names 2 columns.");
        await page.ChooseFileAsync("Upload a cohort", "export.txt", string.Concat(rows));

        await page.SeeAsync("has 40 rows and 2 columns");
        await Expect(page.GetByRole(AriaRole.Checkbox, new() { Name = "Vital", Exact = true })).ToBeAttachedAsync();
        Assert.Empty(browser.Errors);
    }

    private static ILocator Group(IPage page, string name) =>
        page.GetByRole(AriaRole.Group, new() { Name = name, Exact = true });

    private static async Task UploadAsync(TestServer server, Chromium browser, string file)
    {
        await server.SignInAsync(browser.Page);
        await browser.GoAsync("admin/cohorts");
        var path = Repository.PathOf($"tests/reference/cohorts/studies/{file}");
        await browser.Page.GetByLabel("Upload a cohort").SetInputFilesAsync(path);
        await browser.Page.SeeAsync("How the file was read");
    }

    private static async Task SeparateBreastCancerAsync(IPage page)
    {
        await page.PickAsync("The status is given by", "Rules, as for ICD codes");
        await page.PressAsync("Add an event");
        var cause = Group(page, "Event: event");
        await cause.GetByLabel("Add a rule on").SelectOptionAsync("cause_code");
        await cause.GetByLabel("If cause_code").SelectOptionAsync("StartsWith");
        await cause.GetByLabel("First characters").EnterAsync("C50");
        await page.PressAsync("Try it first");
    }

    private static async Task ExcludeAsync(IPage page, int number, string column, string comparison, string limit)
    {
        await page.PickAsync("Exclude patients by", column);
        var exclusion = Group(page, $"Exclusion {number}");
        await exclusion.GetByLabel($"if {column}").SelectOptionAsync(new SelectOptionValue { Label = comparison });
        await exclusion.GetByLabel("Limit").EnterAsync(limit);
    }
}
