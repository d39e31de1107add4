using Bunit;
using PredictionWeb.Clinic;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Tests.Clinic;

/// <summary>The years survived and what is known now decide which model answers, and which cards are shown.</summary>
public class SinceThenTests : BunitContext
{
    private const string Patient =
        "a.age=62&a.size=20-50&a.grade=3&a.nodes=2&a.pgr=40&a.hormone_therapy=yes&a.chemotherapy=no";

    private static readonly Calculator Rotterdam = BuiltInCalculators.Find("rotterdam-breast")!;

    public SinceThenTests() => JSInterop.Mode = JSRuntimeMode.Loose;

    [Fact]
    public async Task An_onset_cannot_be_yes_at_year_0()
    {
        var page = await OpenAsync(Rotterdam, "survived=0&a.recurrence=yes");
        var without = await OpenAsync(Rotterdam, "survived=0");

        Assert.All(page.FindAll(".since [type=radio]"), level => Assert.True(level.HasAttribute("disabled")));
        Assert.Empty(page.FindAll(".since input[checked]"));
        Assert.Equal(without.Find(".results").TextContent, page.Find(".results").TextContent);
        Assert.Single(page.FindAll("[data-card=dynamic]"));
    }

    [Fact]
    public async Task After_a_recurrence_only_the_model_that_knows_of_it_is_shown()
    {
        var page = await OpenAsync(Rotterdam, "survived=3&a.recurrence=yes");

        Assert.Contains(
            $"alive with recurrence 3 years after surgery, about {Alive("updated", "yes")} are still alive",
            page.Find(".answer").TextContent
        );
        Assert.Equal(["dynamic", "drivers"], CardsOf(page));
        Assert.Contains("cannot know of the recurrence", page.Find(".aside").TextContent);
    }

    [Fact]
    public async Task Without_a_recurrence_the_other_cards_say_what_they_do_not_know()
    {
        var page = await OpenAsync(Rotterdam, "survived=3&a.recurrence=no");

        Assert.Contains($"about {Alive("updated", "no")} are still alive", page.Find(".answer").TextContent);
        Assert.All(page.FindAll(".result:not([data-card=dynamic])"), card =>
            Assert.Contains("does not know of the years survived, or of any recurrence", card.TextContent)
        );
        Assert.Contains("survival", CardsOf(page));
    }

    [Fact]
    public async Task Until_the_recurrence_is_given_the_answer_is_an_average_that_is_split_by_cause()
    {
        var page = await OpenAsync(Rotterdam, "survived=3");
        var people = page.FindAll("[data-people]")
            .Select(path => int.Parse(path.GetAttribute("data-people")!))
            .ToList();

        Assert.Contains("averages over women with and without recurrence", page.Find(".headline .notice").TextContent);
        Assert.Equal((3, 100, Alive("dynamic", recurrence: null)), (people.Count, people.Sum(), people[0]));
    }

    [Fact]
    public async Task Scenarios_are_compared_only_once_all_have_their_onset()
    {
        var page = await OpenAsync(Rotterdam, "survived=3&scenarios=2&b.recurrence=yes");

        Assert.Contains("Still needed: recurrence.", page.Find(".waiting").TextContent);
    }

    [Fact]
    public async Task A_comparison_says_whom_it_is_about()
    {
        var treatments = await OpenAsync(Rotterdam, "scenarios=2&b.chemotherapy=yes");
        var onsets = await OpenAsync(Rotterdam, "survived=3&scenarios=2&a.recurrence=no&b.recurrence=yes");

        Assert.Contains("who are alive without recurrence 5 years after", treatments.Find(".among").TextContent);
        Assert.Contains("who are alive 5 years after", onsets.Find(".among").TextContent);
        Assert.Contains("B: with recurrence", onsets.Find(".headline .comparison").TextContent);
    }

    [Fact]
    public async Task A_calculator_without_an_onset_says_that_it_averages_over_relapses()
    {
        var page = await OpenAsync(WithoutOnset(), "survived=3");

        var line = Assert.Single(page.FindAll(".blind-spot"), note => note.TextContent.Contains("averages"));
        Assert.Equal("This figure averages over women with and without a relapse.", line.TextContent);
    }

    [Fact]
    public async Task A_present_measurement_does_not_reach_the_models_that_predict_from_time_0()
    {
        var calculator = WithoutOnset();
        var covariates = calculator.Covariates.Select(covariate =>
            covariate with
            {
                Updated = covariate.Name == "pgr",
            }
        );
        var measured = calculator with { Covariates = [.. covariates] };

        var atOrigin = await OpenAsync(measured, "survived=0");
        var later = await OpenAsync(measured, "survived=3");

        Assert.Single(atOrigin.FindAll(".since [data-covariate=pgr]"));
        Assert.Contains("survival", CardsOf(atOrigin));
        Assert.Equal(["dynamic", "drivers"], CardsOf(later));
        Assert.Contains("in place of the present ones", later.Find(".aside").TextContent);
    }

    private static Calculator WithoutOnset() =>
        Rotterdam with
        {
            Covariates = Array.FindAll(Rotterdam.Covariates, covariate => !covariate.Onset),
            Models = Array.FindAll(Rotterdam.Models, model => model.Name != "updated"),
        };

    private static List<string> CardsOf(IRenderedComponent<CalculatorView> page) =>
        [.. page.FindAll("[data-card]").Select(card => card.GetAttribute("data-card")!)];

    /// <summary>Of 100 who are alive at year 3, by the predictor.</summary>
    private static int Alive(string model, string? recurrence)
    {
        var pairs = Patient.Split('&').Select(pair => pair["a.".Length..].Split('='));
        var values = pairs.ToDictionary(pair => pair[0], string? (pair) => pair[1]);
        values["recurrence"] = recurrence;
        var prediction = Predictor.Predict(Rotterdam, PatientReader.Read(Rotterdam, values), [3]);
        return Wording.People(prediction.Models[model].CurveOf(CurveId.DynamicSurvival).Estimate[0]);
    }

    private async Task<IRenderedComponent<CalculatorView>> OpenAsync(Calculator calculator, string link)
    {
        var page = Render<CalculatorView>(parameters => parameters.Add(view => view.Calculator, calculator));
        await page.InvokeAsync(() => page.Instance.Restore($"#{Patient}&{link}", 0, []));
        return page;
    }
}
