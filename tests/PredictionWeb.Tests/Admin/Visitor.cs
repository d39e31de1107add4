using System.Text.RegularExpressions;

namespace PredictionWeb.Tests.Admin;

/// <summary>A browser without scripts: it keeps cookies and submits forms, and does not follow redirects.</summary>
internal sealed partial class Visitor : HttpClient
{
    public const string Password = "correct horse battery";

    public Visitor(string url)
        : base(new HttpClientHandler { AllowAutoRedirect = false }) => BaseAddress = new(url + "/");

    public async Task<HttpResponseMessage> SubmitAsync(
        string path,
        string form,
        params (string Name, string Value)[] fields
    )
    {
        var token = Token().Match(await GetStringAsync(path)).Groups[1].Value;
        return await PostAsync(
            path,
            new FormUrlEncodedContent(
                fields.Append(("_handler", form)).Append(("__RequestVerificationToken", token)).ToDictionary()
            )
        );
    }

    public Task<HttpResponseMessage> SignInAsync(string name, string password, string query = "") =>
        SubmitAsync("account/sign-in" + query, "sign-in", ("UserName", name), ("Password", password));

    public async Task<bool> IsAdminAsync() => (await GetAsync("admin")).IsSuccessStatusCode;

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)\"")]
    private static partial Regex Token();
}
