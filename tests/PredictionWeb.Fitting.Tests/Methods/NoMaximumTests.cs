using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.Methods;

public class NoMaximumTests
{
    [Theory]
    [InlineData(0.5, "'s'")]
    [InlineData(0.001, "'(intercept)'")]
    public void A_covariate_that_diverges_with_the_baseline_is_named_whatever_it_is_called(double step, string named)
    {
        static bool IsBaseline(int term) => term == 0;
        double Fit() => throw new NoMaximumException(coefficient: 0, step: [-1, step]);

        var refusal = Assert.Throws<RefusalException>(() =>
            NoMaximumException.Refusing(Fit, ["(intercept)", "s"], IsBaseline, "simplify")
        );
        Assert.Contains(named, refusal.Message);
    }
}
