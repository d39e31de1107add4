using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace PredictionWeb.Tests.Commands;

/// <summary>German swaps the decimal marks, and Turkish gives "I" another lower case. The executable runs as a process of its own under each.</summary>
public sealed partial class LocaleTests
{
    private static readonly string[] Locales = ["en_US", "de_DE", "tr_TR"];

    [Fact]
    public async Task Commands_give_the_same_output_in_every_locale()
    {
        var outputs = await Task.WhenAll(Locales.Select(CommandsAsync));

        Assert.Contains("timeLost.rmtl.death.2.5y", outputs[0]);
        Assert.All(outputs, output => Assert.Equal(outputs[0], output));
    }

    [Fact]
    public async Task The_API_gives_the_same_answers_in_every_locale()
    {
        var outputs = await Task.WhenAll(Locales.Select(AnswersAsync));

        Assert.Contains("survival.survival.2.5y", outputs[0]);
        Assert.All(outputs, output => Assert.Equal(outputs[0], output));
    }

    private static Process Start(string locale, Scratch scratch, params string[] args)
    {
        var start = Cli.Process(args);
        start.WorkingDirectory = scratch.Folder;
        start.Environment["LC_ALL"] = start.Environment["LANG"] = locale + ".UTF-8";
        return Process.Start(start)!;
    }

    private static async Task<string> CommandsAsync(string locale)
    {
        using var scratch = new Scratch();
        var output = new StringBuilder();
        string[][] commands =
        [
            ["inspect", Repository.Cohort("awkward/european-dates.csv")],
            [
                "fit",
                "--data",
                SmallStudy.Data,
                "--recipe",
                scratch.Write("recipe.json", SmallStudy.Recipe),
                "--out",
                "INVASIVE.json",
            ],
            [
                "predict",
                "--calculator",
                "INVASIVE.json",
                "--request",
                scratch.Write("request.json", SmallStudy.Request),
                "--times",
                "1.5",
                "5",
            ],
            [
                "predict",
                "--calculator",
                "INVASIVE.json",
                "--patients",
                scratch.Write("patients.csv", SmallStudy.Patients),
                "--times",
                "2.5",
            ],
            ["validate", "--calculator", "INVASIVE.json", "--data", SmallStudy.Data, "--times", "2.5", "--json"],
        ];
        foreach (var command in commands)
        {
            using var process = Start(locale, scratch, command);
            var error = process.StandardError.ReadToEndAsync();
            output.Append(await process.StandardOutput.ReadToEndAsync());
            await process.WaitForExitAsync();
            Assert.True(process.ExitCode == 0, await error);
        }

        return output + File.ReadAllText(scratch.PathOf("INVASIVE.json"));
    }

    private static async Task<string> AnswersAsync(string locale)
    {
        const string Route = "/api/v1/calculators/rotterdam-breast";
        const string Request =
            """{"patient": {"age": "62.5", "SIZE": "20-50", "grade": 3, "nodes": 2, "pgr": 1040.5, "hormone_therapy": "YES", "chemotherapy": "no"}, "times": [2.5]}""";
        using var scratch = new Scratch();
        using var server = Start(
            locale,
            scratch,
            "serve",
            "--urls",
            "http://127.0.0.1:0",
            "--data-dir",
            scratch.Folder
        );
        try
        {
            var url = Match.Empty;
            while (!url.Success)
            {
                url = Address()
                    .Match(
                        await server.StandardOutput.ReadLineAsync()
                            ?? throw new InvalidOperationException(await server.StandardError.ReadToEndAsync())
                    );
            }

            using var client = new HttpClient
            {
                BaseAddress = new(url.Value),
                DefaultRequestHeaders = { { "Accept-Language", locale.Replace('_', '-') } },
            };
            async Task<string> PostAsync(string path, string body, string type, string accept = "*/*")
            {
                using var request = new HttpRequestMessage(HttpMethod.Post, Route + path)
                {
                    Content = new StringContent(body, Encoding.UTF8, type),
                    Headers = { { "Accept", accept } },
                };
                return await (await client.SendAsync(request)).EnsureSuccessStatusCode().Content.ReadAsStringAsync();
            }

            return await PostAsync("/predictions", Request, "application/json")
                + Occurrence()
                    .Replace(await PostAsync("/predictions", Request, "application/json", "application/fhir+json"), "")
                + await PostAsync(
                    "/batch?times=2.5",
                    "AGE;SIZE;grade;nodes;pgr;hormone_therapy;chemotherapy\n62,5;20-50;3;2;1.040,5;YES;no\n",
                    "text/csv"
                );
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:[0-9]+")]
    private static partial Regex Address();

    [GeneratedRegex("\"occurrenceDateTime\":\"[^\"]*\"")]
    private static partial Regex Occurrence();
}
