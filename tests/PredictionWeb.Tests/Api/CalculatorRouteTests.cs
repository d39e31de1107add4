using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PredictionWeb.Tests.Batch;
using PredictionWeb.Tests.Commands;
using static PredictionWeb.Tests.Api.ClinicServer;

namespace PredictionWeb.Tests.Api;

public class CalculatorRouteTests(ClinicServer server) : IClassFixture<ClinicServer>
{
    [Fact]
    public async Task Every_listed_calculator_answers_for_its_example_with_the_curves_that_it_describes()
    {
        var names = (await server.GetJsonAsync("/api/v1/calculators"))
            .AsArray()
            .Select(listing => (string)listing!["name"]!)
            .ToList();
        Assert.Equal(["elderly-breast", "esophageal", "rotterdam-breast", "thai-breast"], names.Order());
        foreach (var path in names.Select(name => "/api/v1/calculators/" + name))
        {
            var description = await server.GetJsonAsync(path);
            var patient = description["example"]!.DeepClone();
            if (path == Rotterdam)
            {
                // The example leaves out the onset, without which the model that reads it gives no answer.
                patient["recurrence"] = "no";
            }

            var prediction = await server.PredictAsync(path, $$"""{"patient": {{patient}}, "surfaces": true}""");
            Assert.All(description["models"]!.AsArray(), model =>
                Assert.Equal(
                    model!["curves"]!.AsArray().Select(curve => (string)curve!).Order(),
                    prediction["models"]![(string)model["name"]!]!["curves"]!
                        .AsObject()
                        .Select(curve => curve.Key)
                        .Order()
                )
            );
        }
    }

    [Fact]
    public async Task The_route_answers_as_the_command_does_and_is_not_cached()
    {
        using var scratch = new Scratch();
        var command = await Cli.RunAsync(
            "predict",
            "--calculator",
            "rotterdam-breast",
            "--request",
            scratch.Write("request.json", Request),
            "--json"
        );
        var response = await server.PostAsync(Rotterdam + "/predictions?version=1", Request);
        Assert.True(JsonNode.DeepEquals(command.Json, await JsonOf(response, 200)));
        Assert.True(response.Headers.CacheControl!.NoStore);
    }

    [Fact]
    public async Task A_table_whose_line_breaks_were_lost_and_a_misspelt_version_are_refused()
    {
        await AssertProblemAsync(
            await server.PostAsync(
                Rotterdam + "/batch",
                Table.Replace("\n", ",").TrimEnd(','),
                "application/x-www-form-urlencoded"
            ),
            400,
            "body",
            "--data-binary"
        );
        await AssertProblemAsync(
            await server.Client.GetAsync(Rotterdam + "?verison=1"),
            400,
            "verison",
            "Did you mean 'version'?"
        );
    }

    [Fact]
    public async Task A_landmark_models_description_gives_its_window()
    {
        var models = (await server.GetJsonAsync(Rotterdam))["models"]!.AsArray();

        var windows = models.ToLookup(
            model => (string?)model!["method"] == "landmark",
            model => (double?)model!["window"]
        );
        Assert.Equal([5], windows[true].Distinct());
        Assert.All(windows[false], window => Assert.Null(window));
    }

    [Theory]
    [InlineData("\"age\": 62", "\"age\": 620", "patient.age", "between 18 and 110")]
    [InlineData("\"age\": 62", "\"age\": \"NaN\"", "patient.age", "must be a number")]
    [InlineData("\"age\": 62", "\"age\": 1e999", "patient.age", "must be a number")]
    [InlineData("\"age\": 62", "\"age\": [62]", "patient.age", "must be a number")]
    [InlineData("\"age\": 62", "\"age\": 62, \"age\": 63", "patient.age", "twice")]
    [InlineData("\"age\": 62,", "", "patient.age", "is missing")]
    [InlineData("\"age\"", "\"agee\"", "patient.agee", "Did you mean 'age'?")]
    [InlineData("\"20-50\"", "\"huge\"", "patient.size", "'<=20', '20-50' or '>50'")]
    [InlineData("\"20-50\"", "\"\\ud800\"", "body", "Unicode")]
    [InlineData("[5, 10]", "[-1]", "times", "0 or more")]
    [InlineData("[5, 10]", "[]", "times", "0 values")]
    [InlineData("[5, 10]", "[5, null]", "times[1]", "must be a number")]
    [InlineData("\"times\"", "\"time\"", "time", "Did you mean 'times'?")]
    [InlineData(Patient, "null", "patient", "is missing")]
    [InlineData(Request, "", "body", "not valid JSON")]
    [InlineData(Request, "[]", "body", "must be an object")]
    public async Task A_bad_request_is_refused_by_its_field(string good, string bad, string field, string words) =>
        await AssertProblemAsync(
            await server.PostAsync(Rotterdam + "/predictions", Request.Replace(good, bad)),
            400,
            field,
            words
        );

    [Theory]
    [InlineData(Rotterdam + "/predictions?version=two", "application/json", 400, "version", "whole number")]
    [InlineData(Rotterdam + "/predictions?times=5", "application/json", 400, "times", "not a parameter")]
    [InlineData(Rotterdam + "/predictions?version=7", "application/json", 404, "version", "The version in use is 1")]
    [InlineData("/api/v1/calculators/lung/predictions", "application/json", 404, "name", "'lung'")]
    [InlineData("/api/v1/calculators/lung/batch", "text/csv", 404, "name", "'lung'")]
    [InlineData("/api/v1/nothing", "application/json", 404, null, "/swagger")]
    [InlineData(Rotterdam, "application/json", 405, null, "Use GET")]
    [InlineData(
        Rotterdam + "/predictions",
        "application/x-www-form-urlencoded",
        415,
        "Content-Type",
        "application/json"
    )]
    [InlineData(Rotterdam + "/batch", "application/json", 415, "Content-Type", "--data-binary")]
    [InlineData(Rotterdam + "/batch", "multipart/form-data", 415, "Content-Type", "--data-binary")]
    [InlineData(Rotterdam + "/batch", "text/csv", 400, "body", "not a table")]
    [InlineData(Rotterdam + "/batch?times=5,10", "text/csv", 400, "times", "each time separately")]
    [InlineData(Rotterdam + "/batch?times=NaN", "text/csv", 400, "times", "number of years")]
    [InlineData(Rotterdam + "/batch?times=60", "text/csv", 400, "times", "No model answers")]
    [InlineData(Rotterdam + "/batch?time=5", "text/csv", 400, "time", "Did you mean 'times'?")]
    public async Task A_wrong_address_or_media_type_gets_a_problem(
        string path,
        string type,
        int status,
        string? field,
        string words
    ) => await AssertProblemAsync(await server.PostAsync(path, Request, type), status, field, words);

    [Fact]
    public async Task A_body_past_its_limit_is_refused()
    {
        await AssertProblemAsync(
            await server.PostAsync(Rotterdam + "/predictions", Request.PadRight(2 << 20)),
            413,
            "body",
            "batch route"
        );
        await AssertProblemAsync(
            await server.PostAsync(Rotterdam + "/batch", Table.PadRight(MaxBatchBytes + 1), "text/csv"),
            413,
            "body",
            "MaxBatchBytes"
        );
    }

    [Theory]
    [InlineData("1e300")]
    [InlineData("1e-320")]
    public async Task An_extreme_value_gets_finite_numbers_or_a_refusal(string value)
    {
        var response = await server.PostAsync(
            Rotterdam + "/predictions",
            Request.Replace("40", value).Replace("[5, 10]", $"[0, 5, {value}]")
        );
        Assert.Contains((int)response.StatusCode, (int[])[200, 400]);
        Assert.DoesNotMatch("NaN|Infinity", await response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_batch_gives_the_numbers_of_single_predictions_and_reports_skipped_rows()
    {
        var response = await server.PostAsync(
            Rotterdam + "/batch?times=5&times=10",
            $"Clinic list\n{Table}B,old,20-50,3,2,40,yes,no\n",
            "text/csv"
        );
        var rows = ResultTable.Parse(await response.Content.ReadAsStringAsync());

        var curve = (await server.PredictAsync(Rotterdam, Request))["models"]!["survival"]!["curves"]!["cif.cancer"]!;
        Assert.Equal("text/csv", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(["A", "B"], rows.Select(row => row["id"]));
        Assert.Equal(curve["estimate"]![1]!.ToJsonString(), rows[0]["survival.cif.cancer.10y"]);
        Assert.Equal(curve["lower"]![0]!.ToJsonString(), rows[0]["survival.cif.cancer.5y.lower"]);
        Assert.Contains("'age' must be a number", rows[1]["error"]);
        Assert.Equal("2", response.Headers.GetValues("PredictionWeb-Rows").Single());
        Assert.Equal(
            "rows-skipped",
            (string?)JsonNode.Parse(response.Headers.GetValues("PredictionWeb-Notices").Single())![0]!["code"]
        );
    }

    [Fact]
    public async Task The_files_that_the_pages_link_to_have_bodies()
    {
        var linked = Regex
            .Matches(await server.Client.GetStringAsync("/"), """(?:href|src)="([^"]+\.(?:css|js|svg))""")
            .Select(link => link.Groups[1].Value)
            .ToList();
        Assert.True(linked.Count >= 5);
        foreach (var path in linked.Concat(["fonts/Inter-Regular.otf", "swagger/swagger-ui-bundle.js"]))
        {
            Assert.True((await server.Client.GetByteArrayAsync(path)).Length > 100, path);
        }
    }
}
