namespace PredictionWeb.Tests.Commands;

public class DescribeCommandTests
{
    [Fact]
    public async Task A_description_prints_its_tables_and_draws_its_figures()
    {
        using var scratch = new Scratch();
        var recipe = scratch.PathOf("recipe.json");
        var figures = scratch.PathOf("figures");
        await File.WriteAllTextAsync(recipe, SmallStudy.Recipe);

        var run = await Cli.RunAsync("describe", "--data", SmallStudy.Data, "--recipe", recipe, "--charts", figures);

        string Figure(string pattern) => File.ReadAllText(Directory.GetFiles(figures, pattern).Single());
        Assert.Equal(0, run.Status);
        Assert.Contains("per 10 years", run.Out);
        Assert.Contains("Proportional hazards", run.Out);
        Assert.Contains("Number at risk", Figure("*-by-size.svg"));
        Assert.Contains("mean time lost by year", Figure("cumulative-incidence-*.svg"));
        Assert.Contains("Size: II against I", Figure("cox-hazard-ratios.svg"));
    }
}
