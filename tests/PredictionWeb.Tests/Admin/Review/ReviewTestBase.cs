using System.Text.Json.Nodes;
using AngleSharp.Dom;
using Bunit;
using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.DependencyInjection;
using PredictionWeb.Admin.Review;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Storage;

namespace PredictionWeb.Tests.Admin.Review;

/// <summary>Renders admin pages, for the admin "ada", on the stores of a running server.</summary>
public abstract class ReviewTestBase : BunitContext
{
    protected const string Population = "Women after surgery";

    private readonly AdminServer fixture;

    protected ReviewTestBase(AdminServer fixture)
    {
        this.fixture = fixture;
        DefaultWaitTimeout = TimeSpan.FromMinutes(1);
        JSInterop.Mode = JSRuntimeMode.Loose;
        AddAuthorization().SetAuthorized("ada").SetRoles(nameof(Role.Admin));
        Services.AddSingleton(Server.App.Environment);
        Services.AddFallbackServiceProvider(Server.App.Services);
        SetRendererInfo(new("Server", isInteractive: true));
    }

    private protected TestServer Server => fixture.Server;

    private protected AdminClient Admin => fixture.Admin;

    protected string Cohort => fixture.Cohort;

    protected VersionStore Versions => Server.Get<VersionStore>();

    protected string Address => Services.GetService<NavigationManager>()!.Uri;

    /// <summary>The quick recipe with a population and a cross-validation, after any further change.</summary>
    protected static string Recipe(Action<JsonNode>? change = null)
    {
        var recipe = JsonNode.Parse(AdminClient.QuickRecipe)!;
        recipe["about"] = new JsonObject { ["population"] = Population };
        recipe["validation"] = new JsonObject();
        change?.Invoke(recipe);
        return recipe.ToJsonString();
    }

    protected static void AddCovariate(JsonNode recipe, string json)
    {
        var covariate = JsonNode.Parse(json)!;
        recipe["covariates"]!.AsArray().Add(covariate);
        recipe["models"]![0]!["covariates"]!.AsArray().Add((string)covariate["name"]!);
    }

    protected static IElement Control<TPage>(IRenderedComponent<TPage> page, string text)
        where TPage : IComponent
    {
        IElement? Find() => page.FindAll("button, a").FirstOrDefault(control => control.TextContent.Trim() == text);
        page.WaitForState(() => Find() is not null);
        return Find()!;
    }

    protected static async Task PressAsync<TPage>(IRenderedComponent<TPage> page, string text)
        where TPage : IComponent
    {
        Control(page, text);
        var handling = Task.CompletedTask;
        await page.InvokeAsync(() =>
        {
            handling = Control(page, text).ClickAsync(new());
        });
        await handling;
    }

    protected static Task EnterAsync<TPage>(IRenderedComponent<TPage> page, string label, string text)
        where TPage : IComponent
    {
        page.WaitForElement("label");
        return page.InvokeAsync(() =>
        {
            var id = page.FindAll("label").First(candidate => candidate.TextContent == label).GetAttribute("for");
            return page.Find($"#{id}").ChangeAsync(new ChangeEventArgs { Value = text });
        });
    }

    protected IRenderedComponent<ReviewPage> OpenReview(string name, int number)
    {
        var page = Render<ReviewPage>(parameters =>
            parameters.Add(review => review.Name, name).Add(review => review.Number, number)
        );
        page.WaitForElement(".verdict");
        return page;
    }

    /// <summary>Stores a fitted calculator under another name, with a failed verdict.</summary>
    protected async Task ImportAsFailedAsync(string name)
    {
        var number = await Admin.FitAsync(Cohort, "source", Recipe());
        var finding = new Finding(Finding.Discrimination, "Line 7 is odd.")
        {
            Level = VerdictLevel.Failed,
            Evidence = EvidenceKind.Accuracy,
        };
        var calculator = await Versions.RequireAsync("source", number);
        await Versions.ImportAsync(name, calculator with { Verdict = new(VerdictLevel.Failed, [finding]) }, "tests");
    }

    protected async Task<List<string>> AuditedAsync(string name)
    {
        var entries = await Server.Get<AuditTrail>().ListAsync();
        var relevant = entries.Where(entry => entry.Subject.StartsWith(name + " ", StringComparison.Ordinal));
        return [.. relevant.Select(entry => $"{entry.Action} {entry.Subject}")];
    }
}
