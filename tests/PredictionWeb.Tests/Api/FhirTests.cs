using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;
using PredictionWeb.Api;
using static PredictionWeb.Tests.Api.ClinicServer;
using Range = Hl7.Fhir.Model.Range;
using Task = System.Threading.Tasks.Task;

namespace PredictionWeb.Tests.Api;

public class FhirTests(ClinicServer server) : IClassFixture<ClinicServer>
{
    private const string Fhir = "application/fhir+json";

    [Fact]
    public async Task Risks_are_percentages_of_an_event_with_intervals_and_time_lost_in_extensions()
    {
        var assessment = await AssessAsync(Rotterdam, Request);

        var models = (await server.PredictAsync(Rotterdam, Request))["models"]!;
        double Plain(string model, string curve, string part) => (double)models[model]!["curves"]![curve]![part]![0]!;
        RiskAssessment.PredictionComponent First(string model, string curve) =>
            assessment.Prediction.First(entry =>
                Value<FhirString>(entry, "model").Value == model && Value<FhirString>(entry, "curve").Value == curve
            );
        static double Percent(RiskAssessment.PredictionComponent entry) =>
            (double)((FhirDecimal)entry.Probability!).Value!;

        Assert.Equal(
            ("rotterdam-breast", "1"),
            (assessment.Method!.Coding[0].Code, assessment.Method.Coding[0].Version)
        );
        Assert.Equal(100 * Plain("survival", "cif.cancer", "estimate"), Percent(First("survival", "cif.cancer")), 1e-5);

        var death = First("survival", "survival");
        Assert.Equal(
            "Death from breast cancer or death from other causes within 5 years after surgery",
            death.Outcome!.Text
        );
        Assert.Equal("surgery", Value<FhirString>(death, "time-origin").Value);
        Assert.Equal(100 - 100 * Plain("survival", "survival", "estimate"), Percent(death), 1e-5);
        Assert.Equal(
            100 - 100 * Plain("survival", "survival", "upper"),
            (double)Value<Range>(death, "confidence-interval").Low!.Value!,
            1e-5
        );

        var lost = First("timeLost", "rmtl.cancer");
        var later = (Range)First("dynamic", "dynamicSurvival").When!;
        Assert.Null(lost.Probability);
        Assert.Equal(
            Plain("timeLost", "rmtl.cancer", "estimate"),
            (double)Value<Quantity>(lost, "time-lost").Value!,
            1e-5
        );
        Assert.Equal((5m, 10m), (later.Low!.Value, later.High!.Value));
        Assert.Contains(assessment.Note, note =>
            note.Extension.Any(extension => extension.Value is Code { Value: "outside-follow-up" })
        );
    }

    [Theory]
    [InlineData("rotterdam-breast")]
    [InlineData("elderly-breast")]
    [InlineData("thai-breast")]
    [InlineData("esophageal")]
    public async Task Every_built_in_calculator_gives_a_resource_that_the_strict_parser_accepts(string name)
    {
        var path = "/api/v1/calculators/" + name;
        var assessment = await AssessAsync(path, $$"""{"patient": {{(await server.GetJsonAsync(path))["example"]}}}""");
        Assert.NotEmpty(assessment.Prediction);
        Assert.All(assessment.Prediction.Select(entry => entry.Probability).OfType<FhirDecimal>(), percent =>
            Assert.InRange(percent.Value!.Value, 0, 100)
        );
    }

    [Theory]
    [InlineData("application/fhir+json; fhirVersion=4.0", Fhir)]
    [InlineData("application/json;q=0.9, application/fhir+json", Fhir)]
    [InlineData("application/json, application/fhir+json;q=0.5", "application/json")]
    [InlineData("application/fhir+xml, application/fhir+json;q=0.5", Fhir)]
    [InlineData("application/fhir+xml, */*;q=0.1", "application/json")]
    [InlineData("application/fhir+json;q=0", "application/json")]
    public async Task The_accept_header_chooses_the_form(string accept, string expected) =>
        Assert.Equal(
            expected,
            (await server.PostAsync(Rotterdam + "/predictions", Request, accept: accept))
                .Content
                .Headers
                .ContentType
                ?.MediaType
        );

    [Theory]
    [InlineData("application/fhir+xml")]
    [InlineData("application/fhir+xml, application/json;q=0")]
    public async Task Xml_alone_is_not_acceptable(string accept)
    {
        var response = await server.PostAsync(Rotterdam + "/predictions", Request, accept: accept);

        await AssertProblemAsync(response, 406, "Accept", Fhir);
    }

    [Fact]
    public async Task A_resource_without_any_answered_time_is_still_valid()
    {
        var assessment = await AssessAsync(Rotterdam, Request.Replace("[5, 10]", "[90]"));

        Assert.Empty(assessment.Prediction);
        Assert.NotEmpty(assessment.Note);
    }

    [Fact]
    public async Task Errors_stay_problem_details() =>
        await AssertProblemAsync(
            await server.PostAsync(Rotterdam + "/predictions", Request.Replace("62", "6"), accept: Fhir),
            400,
            "patient.age",
            "between"
        );

    private static T Value<T>(IExtendable element, string name)
        where T : DataType =>
        Assert.IsType<T>(element.GetExtension($"{FhirRiskAssessment.Canonical}/StructureDefinition/{name}")?.Value);

    private async Task<RiskAssessment> AssessAsync(string calculator, string request)
    {
        var response = await server.PostAsync(calculator + "/predictions", request, accept: Fhir);
        return FhirJsonDeserializer.STRICT.Deserialize<RiskAssessment>(await response.Content.ReadAsStringAsync());
    }
}
