using CsCheck;
using PredictionWeb.Inference;

namespace PredictionWeb.Tests.Clinic;

public class WordingTests
{
    [Theory]
    [InlineData(0.004, "fewer than 1")]
    [InlineData(0.705, "about 71")]
    [InlineData(0.996, "more than 99")]
    public void Nothing_is_called_certain(double probability, string words) =>
        Assert.Equal(words, Wording.About(probability + 1e-12));

    [Theory]
    [InlineData(0.03, "under a month")]
    [InlineData(0.09, "1 month")]
    [InlineData(0.99, "1 year")]
    [InlineData(2.5, "2 years 6 months")]
    public void Time_is_said_in_years_and_months(double years, string words) =>
        Assert.Equal(words, Wording.Duration(years));

    [Fact]
    public void The_people_of_the_icon_array_sum_to_100_and_each_count_is_within_one_of_its_risk() =>
        Gen.Double[0.001, 1]
            .Array[2, 6]
            .Sample(
                parts =>
                {
                    var shares = Array.ConvertAll(parts, part => part / parts.Sum());
                    var alive = Wording.People(shares[0]);
                    var people = Rounding.ToTotal([.. shares[1..].Select(share => 100 * share)], 100 - alive);
                    Assert.Equal(100, alive + people.Sum());
                    Assert.All(people.Zip(shares[1..]), pair => Assert.InRange(pair.First - 100 * pair.Second, -1, 1));
                },
                seed: "0000000000003",
                iter: 2000,
                threads: 1
            );
}
