using System.Text;
using PredictionWeb.Import;
using PredictionWeb.Services;

namespace PredictionWeb.Tests.Commands;

/// <summary>A SEER*Stat dictionary names the columns of an export without a header.</summary>
public sealed class DictionaryTests : IDisposable
{
    private const string Export = "Female\t0059\tAlive\nMale\t0012\tDead\nFemale\t0101\tAlive\n";
    private const string Variables = "[Variables]\nVar1Name=Sex\nVar2Name=Survival months\nVar3Name=Vital status\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_command_line_takes_the_dictionary_that_is_named_or_lies_beside_the_export()
    {
        var export = scratch.Write("export.txt", Export);
        var other = scratch.Write("other.dic", Variables);
        Assert.Contains("column2", (await Cli.RunAsync("inspect", export)).Out);
        Assert.Contains("Survival months", (await Cli.RunAsync("inspect", export, "--dictionary", other)).Out);

        scratch.Write("export.dic", Variables);

        Assert.Contains("'export.dic'", (await Cli.RunAsync("inspect", export)).Out);
    }

    [Fact]
    public async Task A_stored_cohort_keeps_the_names()
    {
        await using var server = await TestServer.StartAsync();
        var files = server.Get<CohortFiles>();
        var dictionary = DictionaryFile.Read("export.dic", new MemoryStream(Encoding.UTF8.GetBytes(Variables)));
        using var export = new MemoryStream(Encoding.UTF8.GetBytes(Export));

        var (cohort, _) = await files.UploadAsync(
            "export",
            export,
            "tests",
            received: null,
            CancellationToken.None,
            dictionary
        );

        var table = await files.ReadAsync(cohort.Id, ["Survival months"], CancellationToken.None);
        Assert.Equal(["0059", "0012", "0101"], table.Find("Survival months")!.Values);
    }
}
