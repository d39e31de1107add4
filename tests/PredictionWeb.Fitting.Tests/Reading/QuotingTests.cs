using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.Reading;

public sealed class QuotingTests
{
    [Fact]
    public void A_long_text_is_not_shortened_in_the_middle_of_a_character()
    {
        const string SurrogatePair = "\U00020BB7";
        var start = new string('a', 79);

        Assert.Equal($"'{start}…'", Prose.Quote(start + SurrogatePair + "b"));
    }
}
