using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Fitting.Tests.Tuning;

public class NumberShapeTests
{
    private static readonly Covariate Number = new() { Name = "x", Type = CovariateType.Number };

    private static double[] Values(Func<int, double> value) => [.. Enumerable.Range(0, 201).Select(value)];

    private static Covariate Shaped(double[] values) => NumberShapes.Choose(Number, values, hasGivenSpline: false);

    private static double[] Columns(Covariate covariate, double value)
    {
        var columns = new double[covariate.Width];
        covariate.Encode(value, columns);
        return columns;
    }

    [Fact]
    public void Only_a_skewed_number_that_is_never_negative_is_logged()
    {
        Assert.Null(Shaped(Values(i => i)).Shape!.LogShift);
        Assert.Null(Shaped(Values(i => Math.Exp(i / 20.0) - 2)).Shape!.LogShift);
        Assert.Equal(0, Shaped(Values(i => Math.Exp(i / 20.0))).Shape!.LogShift);
        Assert.Equal(3, Shaped(Values(i => 3 * Math.Floor(Math.Exp(i / 20.0) - 1))).Shape!.LogShift);
    }

    [Fact]
    public void A_value_beyond_the_outer_percentiles_counts_as_the_nearest_of_them()
    {
        var covariate = Shaped(Values(i => i));

        Assert.Equal(new(2, 198), covariate.Shape!.Held);
        Assert.Equal(Columns(covariate, 198), Columns(covariate, 1e6));
        Assert.Equal(Columns(covariate, 2), Columns(covariate, -5));
    }

    [Fact]
    public void The_curved_columns_have_mean_0_and_variance_1_and_are_uncorrelated_with_all_others()
    {
        var values = Values(i => 1e6 + i * i);
        var covariate = Shaped(values);
        var columns = Matrix.Transpose(Array.ConvertAll(values, value => Columns(covariate, value)), covariate.Width);
        var linear = StandardColumn.InPlace(columns[0]).Values;

        Assert.Equal(3, covariate.Width);
        Assert.Equal(0, Vectors.Dot(columns[1], columns[2]) / values.Length, 1e-9);
        Assert.All(columns[1..], curved =>
        {
            Assert.Equal(0, curved.Average(), 1e-9);
            Assert.Equal(1, Vectors.Dot(curved, curved) / values.Length, 1e-9);
            Assert.Equal(0, Vectors.Dot(curved, linear) / values.Length, 1e-9);
        });
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(3, 2)]
    public void A_number_with_few_values_gets_no_more_columns_than_they_can_tell_apart(int values, int width) =>
        Assert.Equal(width, Shaped(Values(i => i % values)).Width);

    [Theory]
    [InlineData(""", "transform": "log1p" """, 3)]
    [InlineData(""", "spline": 1 """, 1)]
    [InlineData(""", "spline": 5 """, 5)]
    [InlineData(""", "cuts": [2, 5] """, 2)]
    public void A_coding_that_the_recipe_gives_is_kept(string keys, int width)
    {
        var marker = GappedCohort.Random(1, 300).Fit(marker: keys).Calculator.Covariate("marker");

        Assert.Equal(width, marker.Width);
        Assert.Null(marker.Shape?.LogShift);
    }
}
