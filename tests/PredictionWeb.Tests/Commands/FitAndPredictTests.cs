using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace PredictionWeb.Tests.Commands;

public sealed class FitAndPredictTests : IDisposable
{
    private const string Patient = """{"age": 70, "sex": "F", "hemoglobin": 13, "m_spike": 1.2}""";

    private static readonly string Cohort = Repository.PathOf("samples/mgus.csv");
    private static readonly string Recipe = Repository.PathOf("samples/mgus.recipe.json");

    private readonly Scratch scratch = new();

    private string Calculator => scratch.PathOf("mgus.json");

    public void Dispose() => scratch.Dispose();

    private Task<Cli> FitAsync(string recipe, params string[] more) =>
        Cli.RunAsync(["fit", "--data", Cohort, "--recipe", recipe, "--out", Calculator, .. more]);

    private Task<Cli> PredictAsync(string calculator, string request, params string[] more) =>
        Cli.RunAsync([
            "predict",
            "--calculator",
            calculator,
            "--request",
            scratch.Write("request.json", request),
            .. more,
        ]);

    private List<string> FigureTexts() =>
        [.. Directory.GetFiles(scratch.PathOf("figures"), "*.svg").Select(path => XDocument.Load(path).Root!.Value)];

    [Fact]
    public async Task The_mgus_sample_fits_predicts_and_draws_the_papers_figures()
    {
        // The figures of a validation are many, and other tests draw them.
        var recipe = JsonNode.Parse(File.ReadAllText(Recipe))!.AsObject();
        recipe.Remove("validation");
        var recipePath = scratch.Write("recipe.json", recipe.ToJsonString());

        var fit = await FitAsync(recipePath, "--charts", scratch.PathOf("figures"));
        Assert.True(fit.Status == 0, fit.Error);
        Assert.Contains("1,384 rows read", fit.Out);
        Assert.All(
            [
                "hemoglobin: cumulative effect",
                "hemoglobin: real-time effect",
                "sex=M: dynamic hazard ratio",
                "Hazard ratio of progression: sex=M over sex=F",
            ],
            title => Assert.Contains(FigureTexts(), text => text.Contains(title, StringComparison.Ordinal))
        );
        Assert.Equal(FigureTexts().Count, Directory.GetFiles(scratch.PathOf("figures"), "*.png").Length);

        var models = (await PredictAsync(Calculator, $$"""{"patient": {{Patient}}, "times": [10]}""", "--json")).Json[
            "models"
        ]!;
        Assert.Equal(
            (double)models["survival"]!["curves"]!["survival"]!["estimate"]![0]!,
            (double)models["incidence"]!["curves"]!["survival"]!["estimate"]![0]!,
            0.05
        );
    }

    [Fact]
    public async Task A_request_without_an_onset_is_printed_and_drawn_without_the_model_that_reads_it()
    {
        const string request = """
            {"patient": {"age": 62, "size": "20-50", "grade": "3", "nodes": 2, "pgr": 40,
                         "hormone_therapy": "yes", "chemotherapy": "no"}, "times": [5]}
            """;

        var run = await PredictAsync("rotterdam-breast", request, "--charts", scratch.PathOf("figures"));

        Assert.True(run.Status == 0, run.Error);
        Assert.Contains("dynamic:", run.Out);
        Assert.DoesNotContain("updated:", run.Out);
        Assert.NotEmpty(Directory.GetFiles(scratch.PathOf("figures"), "dynamic*.svg"));
        Assert.Empty(Directory.GetFiles(scratch.PathOf("figures"), "updated*"));
    }

    [Fact]
    public async Task Markup_in_a_label_stays_text_in_a_figure()
    {
        const string label = "<script>alert(1)</script> id=\"x\" & ]]>";
        var recipe = JsonNode.Parse(File.ReadAllText(Recipe))!;
        (recipe["title"], recipe["outcome"]!["causes"]![1]!["label"], recipe["models"]) = (
            label + "\u0001",
            label,
            new JsonArray(recipe["models"]![0]!.DeepClone())
        );
        await FitAsync(scratch.Write("recipe.json", recipe.ToJsonString()));
        Assert.Equal(
            0,
            (
                await PredictAsync(Calculator, $$"""{"patient": {{Patient}} }""", "--charts", scratch.PathOf("figures"))
            ).Status
        );
        Assert.Contains(label, Assert.Single(FigureTexts()));
    }

    [Theory]
    [InlineData("\"link\": \"logit\"", "\"link\": \"probit\"", "models[0].link", "identity")]
    [InlineData("\"byCause\"", "\"byCaus\"", "byCaus", "byCause")]
    [InlineData("\"method\": \"landmark\",", "", "models[1]", "method")]
    [InlineData("\"strata\": [\"sex\"]", "\"strata\": [\"gender\"]", "models[3].strata", "gender")]
    [InlineData("\"title\":", "\"title\"", "recipe", "line 2")]
    public async Task A_wrong_recipe_is_refused_by_field_and_the_earlier_calculator_is_kept(
        string right,
        string wrong,
        string field,
        string remedy
    )
    {
        scratch.Write("mgus.json", "earlier");
        (await FitAsync(scratch.Write("recipe.json", File.ReadAllText(Recipe).Replace(right, wrong)))).AssertRefuses(
            field,
            remedy
        );
        Assert.Equal("earlier", File.ReadAllText(Calculator));
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Fact]
    public async Task An_output_that_would_overwrite_an_input_is_refused()
    {
        var recipe = scratch.Write("mgus.json", File.ReadAllText(Recipe));
        (await FitAsync(recipe)).AssertRefuses("also an input");
    }

    [Theory]
    [InlineData("{}", "formatVersion")]
    [InlineData("""{"formatVersion": 3}""", "Upgrade")]
    [InlineData("""{"formatVersion": 1, "name": "x", "title": "x", "covariates": []}""", "models")]
    [InlineData("""{"formatVersion": 1, "na""", "calculator file")]
    public async Task A_wrong_calculator_file_is_refused(string content, string words) =>
        (await PredictAsync(scratch.Write("mgus.json", content), """{"patient": {}}""")).AssertRefuses(words);

    [Fact]
    public async Task An_unknown_calculator_or_flag_names_what_there_is()
    {
        (await PredictAsync("roterdam", "{}")).AssertRefuses("rotterdam-breast");
        (await Cli.RunAsync("fit", "--date", Cohort)).AssertRefuses("--date", "fit --help");
    }
}
