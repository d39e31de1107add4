using PredictionWeb.Inference;

namespace PredictionWeb.Tests.Access;

public class SignOnSettingsTests
{
    [Fact]
    public void Single_sign_on_is_off_unless_it_is_set_up()
    {
        Assert.Null(new Settings(new Dictionary<string, string?>()).SignOn);
        Assert.Null(new Settings(new Dictionary<string, string?> { ["SignOn:Issuer"] = "" }).SignOn);
    }

    [Theory]
    [InlineData("Issuer", "", "needs the setting PREDICTIONWEB_SignOn__Issuer")]
    [InlineData("Issuer", "login.invalid", "an https address")]
    [InlineData("Issuer", "http://login.invalid", "an https address")]
    [InlineData("Issuer", "https://login.invalid/?tenant=1", "an https address")]
    [InlineData("Issuer", "https://login.invalid/.well-known/openid-configuration", "before /.well-known")]
    [InlineData("ClientId", " ", "needs the setting PREDICTIONWEB_SignOn__ClientId")]
    [InlineData("AdminValues", ";", "would give nobody a role")]
    [InlineData("ClinicValues", "staff;admins", "is in both")]
    [InlineData("SessionMinutes", "8h", "a whole number from 1 to 1440")]
    [InlineData("SessionMinutes", "0", "a whole number from 1 to 1440")]
    [InlineData("ClientSecrt", "hidden", "Did you mean 'ClientSecret'?")]
    public void A_wrong_setting_is_refused_with_its_remedy(string key, string value, string expected)
    {
        var values = new Dictionary<string, string?>
        {
            ["SignOn:Issuer"] = "https://login.invalid",
            ["SignOn:ClientId"] = "predictionweb",
            ["SignOn:ClientSecret"] = "hidden",
            ["SignOn:AdminValues"] = "admins",
            [$"SignOn:{key}"] = value,
        };

        var refusal = Assert.Throws<RefusalException>(() => new Settings(values));

        Assert.Contains(expected, refusal.Message);
        Assert.DoesNotContain("hidden", refusal.Message);
    }
}
