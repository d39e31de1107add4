using AngleSharp.Dom;
using Bunit;
using PredictionWeb.Clinic;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Tests.Clinic;

public class PatientFormTests : BunitContext
{
    private static readonly Calculator Rotterdam = BuiltInCalculators.Find("rotterdam-breast")!;

    public PatientFormTests() => JSInterop.Mode = JSRuntimeMode.Loose;

    private IRenderedComponent<CalculatorView> Open(Calculator calculator, bool example = false) =>
        Render<CalculatorView>(parameters =>
            parameters.Add(view => view.Calculator, calculator).Add(view => view.Example, example)
        );

    private static IElement Number(IRenderedComponent<CalculatorView> page, string name) =>
        page.Find($"[data-covariate={name}] input[type=text]");

    private static void Press(IRenderedComponent<CalculatorView> page, string text) =>
        page.FindAll("button").First(button => button.TextContent.Trim() == text).Click();

    [Fact]
    public void The_form_is_made_from_the_calculator_and_starts_empty()
    {
        var page = Open(Rotterdam);
        Assert.Equal(
            Rotterdam.Covariates.Select(covariate => covariate.Title),
            page.FindAll(".field .name").Select(name => name.TextContent)
        );
        Assert.Equal(
            ["≤20", "20-50", ">50"],
            page.FindAll("[data-covariate=size] .levels span").Select(level => level.TextContent)
        );
        Assert.Contains("years · cohort 20 to 90", page.Find("[data-covariate=age]").TextContent);
        Assert.All(page.FindAll("input[type=text]"), field => Assert.Equal("", field.GetAttribute("value")));
        Assert.Empty(page.FindAll("input[checked], .answer"));
    }

    [Theory]
    [InlineData("620", "between 18 and 110")]
    [InlineData("sixty", "number")]
    [InlineData("NaN", "number")]
    [InlineData("1e999", "number")]
    [InlineData("1,250", "number")]
    public void A_wrong_entry_is_explained_beside_its_field_and_takes_the_results_away(string entry, string remedy)
    {
        var page = Open(Rotterdam, example: true);
        var answer = page.Find(".answer").TextContent;
        Number(page, "age").Input(entry);
        Assert.Contains(remedy, page.Find("[data-covariate=age] .problem").TextContent);
        Assert.Equal("true", Number(page, "age").GetAttribute("aria-invalid"));
        Assert.Empty(page.FindAll(".answer, .plot"));

        Number(page, "age").Input("62,0");
        Assert.Equal(answer, page.Find(".answer").TextContent);
    }

    [Fact]
    public void A_patient_unlike_the_cohort_gets_a_notice_with_the_answer()
    {
        var page = Open(Rotterdam, example: true);
        Number(page, "nodes").Input("60");
        var notice = page.Find(".headline .notice").TextContent;
        Assert.Contains("is 60, but nobody in", notice);

        // The cohort's highest count, 34, is one patient's value. The page rounds it outwards.
        Assert.Contains("above 35", notice);
    }

    [Fact]
    public void A_correction_reaches_every_scenario_except_where_one_differs()
    {
        var page = Open(Rotterdam, example: true);
        Press(page, "Add a scenario");
        Number(page, "nodes").Input("9");
        Press(page, "A");
        Number(page, "age").Input("50");
        Number(page, "nodes").Input("1");
        Press(page, "B");
        Assert.Equal(
            ("50", "9"),
            (Number(page, "age").GetAttribute("value"), Number(page, "nodes").GetAttribute("value"))
        );

        Press(page, "Clear");
        Assert.Empty(page.FindAll(".answer, .scenarios"));
    }

    [Fact]
    public void An_example_and_a_range_are_rounded_as_a_person_would_write_them()
    {
        var covariates = Array.ConvertAll(Rotterdam.Covariates, covariate =>
            covariate.Name == "age" ? covariate with { Observed = new(26.2779, 78.4394) } : covariate
        );
        var example = new Dictionary<string, string>(Rotterdam.Example) { ["age"] = "51.00068" };
        var page = Open(Rotterdam with { Covariates = covariates, Example = example }, example: true);

        Assert.Equal("51", Number(page, "age").GetAttribute("value"));
        Assert.Contains("cohort 20 to 80", page.Find("[data-covariate=age]").TextContent);
    }

    [Fact]
    public void A_surface_turns_into_a_table_of_ages_with_intervals()
    {
        var page = Open(Rotterdam, example: true);
        Number(page, "age").Input("60");
        page.Find("[data-card=surfaces] [aria-pressed]").Click();
        var tables = page.FindAll("[data-card=surfaces] tbody");
        static IElement Row(IElement table, string start) =>
            table.Children.Single(row => row.Children[0].TextContent == start);

        var atFiveYears = Row(tables[0], "5").Children[1].TextContent;
        Assert.Matches(@"^\d+% \(\d+ to \d+%\)$", atFiveYears);
        Assert.Equal(atFiveYears, Row(tables[1], "60").Children[1].TextContent);
    }

    [Fact]
    public void A_published_table_has_no_average_and_so_offers_no_unknown()
    {
        Assert.Equal(Rotterdam.Covariates.Length, Open(Rotterdam).FindAll(".unknown").Count);
        Assert.Empty(Open(BuiltInCalculators.Find("thai-breast")!).FindAll(".unknown"));
    }

    [Fact]
    public async Task A_link_from_another_version_says_so_and_a_damaged_one_gives_no_answer()
    {
        var page = Open(Rotterdam with { Version = 3 });
        const string patient = "a.age=62&a.size=20-50&a.grade=3&a.nodes=2&a.pgr&a.hormone_therapy=yes";
        await page.InvokeAsync(() =>
            page.Instance.Restore($"#version=2&horizon=NaN&scenarios=99&{patient}&a.chemotherapy=no&a.gone=1", 7, [])
        );
        Assert.Contains("entered in version 2", page.Find(".results > .notice").TextContent);
        Assert.Contains("5 years after surgery", page.Find(".answer").TextContent);

        await page.InvokeAsync(() => page.Instance.Restore($"#{patient}&a.chemotherapy=%E0%A4%A", 0, []));
        Assert.Contains("To correct: chemotherapy", page.Find(".waiting").TextContent);
    }
}
