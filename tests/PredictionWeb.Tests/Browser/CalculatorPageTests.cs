using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PredictionWeb.Tests.Browser;

[Collection(Chromium.Collection)]
public class CalculatorPageTests
{
    [BrowserFact]
    public async Task Patient_A_of_Yu_et_al_loses_4_2_years_by_year_10()
    {
        await using var visit = await ClinicVisit.OpenAsync("/calculators/elderly-breast");
        await visit.EnterAsync(
            ("age", "78"),
            ("t_stage", "T2"),
            ("n_stage", "N3"),
            ("grade", "III-IV"),
            ("er", "negative"),
            ("pr", "negative"),
            ("surgery", "mastectomy")
        );
        await Expect(visit.Page.Locator(".waiting")).ToHaveTextAsync("Still needed: chemotherapy.");
        await visit.EnterAsync(("chemotherapy", "no"));
        await visit.Page.Locator("#horizon").PressAsync("End");
        await Expect(visit.Answer)
            .ToContainTextAsync(
                "In the first 10 years after diagnosis, patients like this lose on average 4 years 2 months (4.2 years)"
            );
        Assert.Empty(visit.Browser.Errors);
    }

    [BrowserFact]
    public async Task One_form_draws_all_four_cards_and_the_page_agrees_with_the_API()
    {
        await using var visit = await ClinicVisit.OpenAsync("/calculators/rotterdam-breast");
        (string, string)[] patient =
        [
            ("age", "45"),
            ("size", ">50"),
            ("grade", "3"),
            ("nodes", "7"),
            ("pgr", "0"),
            ("hormone_therapy", "no"),
            ("chemotherapy", "yes"),
        ];
        await visit.EnterAsync(patient);
        await Expect(visit.Answer)
            .ToHaveTextAsync(
                await visit.SurvivalAsync(5, [.. patient.Select(entry => (entry.Item1, (string?)entry.Item2))])
            );
        foreach (
            var (card, figures, label) in new[]
            {
                ("time-lost", 1, "Years lost"),
                ("dynamic", 1, "Years already survived"),
                ("surfaces", 4, "Age at surgery"),
                ("survival", 1, "Years since surgery"),
            }
        )
        {
            var drawn = visit.Card(card).Locator(".plot > svg");
            await Expect(drawn).ToHaveCountAsync(figures);
            await Expect(drawn.First).ToContainTextAsync(label);
            Assert.InRange((await drawn.First.BoundingBoxAsync())!.Height, 200, 400);
        }

        await Expect(visit.Page.Locator(".results"))
            .ToContainTextAsync("their curves for the same thing can differ slightly");
        Assert.Empty(visit.Browser.Errors);
    }

    [BrowserFact]
    public async Task The_horizon_drives_words_table_and_people()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        await visit.Page.GetByLabel("Years after surgery", new() { Exact = true }).FillAsync("9");
        await Expect(visit.Answer).ToHaveTextAsync(await visit.SurvivalAsync(10));
        var curves = await visit.CurvesAsync("survival", 10);
        var people = await visit
            .Page.Locator("[data-people]")
            .EvaluateAllAsync<int[]>("paths => paths.map(path => +path.dataset.people)");
        Assert.Equal((100, ClinicVisit.People(curves["survival"]!["estimate"]![0])), (people.Sum(), people[0]));
        Assert.InRange(people[1] - 100 * (double)curves["cif.cancer"]!["estimate"]![0]!, -1, 1);
        await Expect(visit.Page.Locator(".headline table"))
            .ToContainTextAsync($"Death from breast cancer {people[1]}%", new() { UseInnerText = true });
    }

    [BrowserFact]
    public async Task Ticking_recurrence_makes_the_headline_fall()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        async Task<int> TickAsync(string level, string state)
        {
            var curves = await visit.CurvesAsync("updated", 3, ("recurrence", level));
            var alive = ClinicVisit.People(curves["dynamicSurvival"]!["estimate"]![0]);
            var sentence =
                $"Of 100 women like this who are alive {state} recurrence 3 years after surgery, "
                + $"about {alive} are still alive 5 years later.";

            await visit.EnterAsync(("recurrence", level));
            await Expect(visit.Answer).ToHaveTextAsync(sentence);
            await Expect(visit.Page.Locator("[data-people]").First).ToHaveAttributeAsync("data-people", $"{alive}");
            return alive;
        }

        await visit.Page.Locator("#survived").FillAsync("3");
        var without = await TickAsync("no", "without");
        var with = await TickAsync("yes", "with");

        Assert.InRange(without - with, 30, 70);
        await visit.Browser.AssertAccessibleAsync();
        Assert.Empty(visit.Browser.Errors);
    }

    [BrowserFact]
    public async Task One_click_compares_with_and_without_a_treatment_up_to_four_scenarios()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        await visit.PressAsync("Compare: Hormone therapy");
        async Task<double> Alive(string therapy) =>
            (double)
                (await visit.CurvesAsync("survival", 5, ("hormone_therapy", therapy)))["survival"]!["estimate"]![0]!;
        var rows = visit.Page.Locator(".headline .comparison tbody tr");
        await Expect(rows).ToContainTextAsync(["A: with hormone therapy", "B: without hormone therapy"]);
        var gain = ClinicVisit.People(await Alive("yes")) - ClinicVisit.People(await Alive("no"));
        await Expect(rows.First).ToContainTextAsync(new Regex($@"{gain} more in 100 \(.+ to .+\)"));
        await Expect(visit.Page.Locator(".headline")).ToContainTextAsync("an association in observational data");

        await visit.PressAsync("Compare: Chemotherapy");
        await Expect(rows).ToHaveCountAsync(4);
        await Expect(visit.Card("dynamic").Locator(".legend li")).ToHaveCountAsync(4);
        await Expect(visit.Page.GetByRole(AriaRole.Button, new() { Name = "Add a scenario" })).ToBeDisabledAsync();
        await visit.Browser.AssertAccessibleAsync();
    }

    [BrowserFact]
    public async Task Pointing_and_the_arrow_keys_read_out_curves_and_surfaces()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        var curve = visit.Card("dynamic").Locator("figure");
        var surface = visit.Card("surfaces").Locator("figure").First;
        await Expect(curve.Locator(".plot")).ToBeVisibleAsync();
        await curve.Locator(".plot").PressAsync("End");
        var last = (await visit.CurvesAsync("updated", 5, ("recurrence", "no")))["dynamicSurvival"]!;
        await Expect(curve.Locator(".readout")).ToContainTextAsync("Years already survived: 5.");
        await Expect(curve.Locator(".readout"))
            .ToContainTextAsync(
                $"{ClinicVisit.People(last["estimate"]![0])}% "
                    + $"({ClinicVisit.People(last["lower"]![0])}% to {ClinicVisit.People(last["upper"]![0])}%)"
            );

        await surface.Locator(".plot").PressAsync("End");
        await surface.Locator(".plot").PressAsync("ArrowUp");
        var older = ClinicVisit.People(
            (await visit.CurvesAsync("incidence", 15, ("age", "63")))["cif.cancer"]!["estimate"]![0]
        );
        await Expect(surface.Locator(".readout"))
            .ToHaveTextAsync(
                $"Age at surgery: 63. Years since surgery: 15. Death from breast cancer, at every age: {older}%."
            );

        var box = (await surface.Locator(".plot").BoundingBoxAsync())!;
        await surface
            .Locator(".plot")
            .HoverAsync(
                new()
                {
                    Position = new() { X = box.Width - 1, Y = 1 },
                }
            );
        await Expect(surface.Locator(".readout")).ToContainTextAsync("beyond the cohort's follow-up at this age.");
    }

    [BrowserFact]
    public async Task An_unknown_value_is_estimated_from_the_others_and_the_page_says_so()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        var drivers = visit.Card("drivers").Locator("tbody tr");
        await Expect(drivers).ToHaveCountAsync(7);
        await Expect(drivers.Filter(new() { HasText = "Positive lymph nodes: 2" }).GetByRole(AriaRole.Img))
            .ToHaveAccessibleNameAsync("worse");

        await visit.Page.GetByLabel("Unknown: Positive lymph nodes").CheckAsync();
        await Expect(visit.Answer).ToHaveTextAsync(await visit.SurvivalAsync(5, ("nodes", null)));
        await Expect(visit.Page.Locator(".headline .notice")).ToContainTextAsync("from the patient's other values");
        await Expect(drivers.Filter(new() { HasText = "Positive lymph nodes" }))
            .ToContainTextAsync("unknown, estimated");
    }

    [BrowserFact]
    public async Task The_form_can_be_filled_in_by_keyboard_alone()
    {
        await using var visit = await ClinicVisit.OpenAsync("/calculators/rotterdam-breast");
        await visit.Field("age").FocusAsync();
        const string keys =
            "6 2 Tab Tab ArrowRight Tab Tab ArrowRight Tab Tab 2 Tab Tab 4 0 " + "Tab Tab ArrowRight Tab Tab Tab Space";
        foreach (var key in keys.Split(' '))
        {
            await visit.Page.Keyboard.PressAsync(key);
        }

        await Expect(visit.Answer).ToHaveTextAsync(await visit.SurvivalAsync(5));
    }

    [BrowserFact]
    public async Task Every_built_in_calculator_is_accessible_wide_and_narrow()
    {
        await using var visit = await ClinicVisit.OpenAsync("/calculators/rotterdam-breast");
        await visit.EnterAsync(("age", "620"));
        await Expect(visit.Page.Locator(".problem")).ToContainTextAsync("between 18 and 110");
        await visit.Browser.AssertAccessibleAsync();
        foreach (
            var (name, width) in from name in new[]
            {
                "rotterdam-breast",
                "elderly-breast",
                "thai-breast",
                "esophageal",
            }
            from width in new[] { 1360, 340 }
            select (name, width)
        )
        {
            await visit.Page.SetViewportSizeAsync(width, 800);
            await visit.Browser.GoAsync($"/calculators/{name}?example=1");
            await visit.Page.GetByRole(AriaRole.Button, new() { Name = "Table" }).First.ClickAsync();
            await Expect(visit.Page.Locator("[aria-pressed=true]")).ToHaveCountAsync(1);
            await visit.Browser.AssertAccessibleAsync();
        }

        Assert.Empty(visit.Browser.Errors);
    }

    [BrowserFact]
    public async Task Dark_mode_is_followed_with_its_charts_and_paper_stays_light()
    {
        await using var visit = await ClinicVisit.OpenAsync(ClinicVisit.Example);
        var chart = visit.Card("time-lost").Locator(".plot > svg");
        await visit.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Expect(visit.Page.Locator("html")).ToHaveCSSAsync("color-scheme", "dark");
        await Expect(chart).Not.ToHaveCSSAsync("filter", "none");
        await visit.Browser.AssertAccessibleAsync();

        await visit.Page.EmulateMediaAsync(new() { Media = Media.Print });
        await Expect(chart).ToHaveCSSAsync("filter", "none");
        await Expect(visit.Page.Locator("html")).ToHaveCSSAsync("color-scheme", "normal");
    }
}
