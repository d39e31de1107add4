using Bunit;
using PredictionWeb.Clinic;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Published;
using PredictionWeb.Reports.ModelCards;

namespace PredictionWeb.Tests.Clinic;

public class FailedCalculatorTests : BunitContext
{
    private static readonly Calculator Rotterdam = BuiltInCalculators.Find("rotterdam-breast")!;

    private static readonly Finding Leak = new(Inference.Notice.PossibleLeak, "Line 7, Mrs Smith.")
    {
        Level = VerdictLevel.Failed,
        Evidence = EvidenceKind.Notices,
        Covariate = "nodes",
    };

    private static readonly Calculator Failed = Rotterdam with { Verdict = new(VerdictLevel.Failed, [Leak]) };

    public FailedCalculatorTests() => JSInterop.Mode = JSRuntimeMode.Loose;

    [Fact]
    public void Every_result_says_that_the_calculator_failed()
    {
        var results = Open(Failed).FindAll(".results section");

        Assert.True(results.Count > 4);
        Assert.All(results, result =>
            Assert.Contains("failed its checks", result.QuerySelector(".failed")!.TextContent)
        );
        Assert.Empty(Open(Rotterdam).FindAll(".failed"));
    }

    [Fact]
    public void A_calculator_that_needs_caution_says_why_once()
    {
        var finding = new Finding(Finding.SampleSize, "Line 7, Mrs Smith.")
        {
            Level = VerdictLevel.Caution,
            Evidence = EvidenceKind.Cohort,
        };

        var page = Open(Rotterdam with { Verdict = new(VerdictLevel.Caution, [finding]) });

        var reservation = Assert.Single(page.FindAll(".reservation"));
        Assert.Equal("Use this calculator with caution: its cohort was small.", reservation.TextContent);
        Assert.Empty(Open(Rotterdam).FindAll(".reservation"));
    }

    [Fact]
    public void The_about_page_gives_the_findings_without_quoting_the_file()
    {
        var card = Render<ModelCard>(parameters => parameters.Add(view => view.Calculator, Failed));

        Assert.Contains("Positive lymph nodes may reveal the outcome", card.Find("[data-verdict=failed]").TextContent);
        Assert.DoesNotContain("Smith", card.Markup);
    }

    private IRenderedComponent<CalculatorView> Open(Calculator calculator) =>
        Render<CalculatorView>(parameters =>
            parameters.Add(view => view.Calculator, calculator).Add(view => view.Example, true)
        );
}
