using PredictionWeb.Admin.Validations;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Tests.Admin;

public class AccuracyComparisonTests
{
    private static readonly Calculator Rotterdam = BuiltInCalculators.Find("rotterdam-breast")!;

    [Fact]
    public void Each_cohort_that_validated_both_is_compared_once_by_its_fairest_figures()
    {
        var comparisons = AccuracyComparison.Of(Validations(Rotterdam), Validations(Rotterdam));
        Assert.Equal(
            [
                (ValidationKind.External, ValidationKind.External, 1),
                (ValidationKind.Internal, ValidationKind.Internal, 14),
            ],
            comparisons.Select(pair => (pair.Reviewed.Report.Kind, pair.Live.Report.Kind, pair.Curves().Count))
        );
        Assert.All(comparisons.SelectMany(pair => pair.Curves()), curve =>
            Assert.Equal(
                (curve.Reviewed.Model.Name, curve.Reviewed.Curve, false),
                (curve.Live.Model.Name, curve.Live.Curve, curve.RanksWorse)
            )
        );
    }

    [Fact]
    public void Figures_from_different_patients_are_never_passed_off_as_fair()
    {
        var validations = Validations(Rotterdam);
        var comparison = Assert.Single(AccuracyComparison.Of(validations[..1], validations[1..]));
        Assert.False(comparison.OnSameFile);
        Assert.Equal("recurrenceFree", Assert.Single(comparison.Curves()).Live.Model.Name);
    }

    [Fact]
    public void Another_window_is_another_prediction()
    {
        var shorter = Rotterdam with
        {
            Models = [.. Rotterdam.Models.OfType<LandmarkModel>().Select(model => model with { Window = 3 })],
        };
        Assert.Empty(AccuracyComparison.Of(Validations(shorter), Validations(Rotterdam)));
    }

    [Fact]
    public void A_ranking_is_clearly_worse_when_the_intervals_do_not_touch()
    {
        // Death from other causes, with a C-index of 0.83, is easier to rank than death from the cancer, with 0.75.
        var curves = AccuracyComparison.Of(Validations(Rotterdam), Validations(Rotterdam))[1].Curves();
        var cancer = curves.Find(curve => curve.Reviewed.Curve == "cif.cancer")!;
        var other = curves.Find(curve => curve.Reviewed.Curve == "cif.other")!;
        Assert.True((cancer with { Live = other.Reviewed }).RanksWorse);
        Assert.False((other with { Live = cancer.Reviewed }).RanksWorse);
    }

    private static List<CohortValidation> Validations(Calculator calculator) =>
        new VersionValidations(calculator, null, []).All();
}
