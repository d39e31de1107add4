using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Fitting.Tests;

public class CalculatorFitterTests
{
    [Theory]
    [InlineData(double.NaN, null)]
    [InlineData(double.PositiveInfinity, null)]
    [InlineData(double.NaN, 0.1)]
    [InlineData(0.5, double.NaN)]
    public void A_coefficient_that_is_not_finite_is_refused_by_name(double estimate, double? se)
    {
        var coefficients = new Dictionary<string, Coefficient>
        {
            ["age"] = new(0.02, 0.01),
            ["grade"] = new(0.3, Se: null),
            ["size"] = new(estimate, se),
        };

        var refusal = Assert.Throws<RefusalException>(() => CalculatorFitter.RequireFinite(coefficients));

        Assert.Contains("no finite value for 'size'", refusal.Message);
    }
}
