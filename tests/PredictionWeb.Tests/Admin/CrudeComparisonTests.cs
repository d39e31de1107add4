using Bunit;
using PredictionWeb.Admin.Effects;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Import;
using PredictionWeb.Reports.Effects;

namespace PredictionWeb.Tests.Admin;

public class CrudeComparisonTests : BunitContext
{
    [Theory]
    [InlineData(null, "Crude comparison by hormone therapy", "not the treatment's effect")]
    [InlineData(true, "Effect of hormone therapy", "assigned at random")]
    public void Without_confounders_nothing_is_called_adjusted(bool? randomised, string title, string assumption)
    {
        var report = Study(randomised);

        var page = Render<EffectResult>(parameters => parameters.Add(result => result.Report, report));

        Assert.Equal(title, report.Title);
        Assert.Contains(assumption, report.Assumption);
        Assert.DoesNotContain("adjusted", page.Markup, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(randomised is null, report.Notices.Any(notice => notice.Code == Inference.Notice.NoConfounders));
    }

    /// <summary>In the whole cohort, the women with hormone therapy had the worse prognosis.</summary>
    [Fact]
    public void Harm_is_not_highlighted_as_a_benefit_is()
    {
        var report = Study(randomised: null);

        var chart = EffectFigures.All(report)["difference"];

        Assert.NotEmpty(report.Band.ExcludesZero);
        Assert.All(report.Band.ExcludesZero, span => Assert.Equal(Favoured.Control, span.Favours));
        Assert.Empty(chart.Highlights);
    }

    private static EffectReport Study(bool? randomised)
    {
        var sample = Recipe.Read(File.ReadAllBytes(Repository.PathOf("samples/rotterdam-hormone-therapy.recipe.json")));
        var effect = sample.Effect! with { Confounders = [], Randomised = randomised };
        var recipe = sample with { Title = null, About = null, Exclude = null, Effect = effect };
        using var file = File.OpenRead(AdminClient.Rotterdam);
        return EffectStudy.Run(Table.Read(file, null, ImportLimits.Default), recipe, FitContext.Default);
    }
}
