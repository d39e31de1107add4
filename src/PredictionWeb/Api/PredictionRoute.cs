using System.Text.Json;
using Microsoft.Net.Http.Headers;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Api;

/// <summary>One patient's prediction, as JSON or FHIR. Only a costly one waits for a turn.</summary>
internal static class PredictionRoute
{
    private const int MaxRequestBytes = 1 << 20;
    private const string Json = "application/json";

    private static readonly string[] FhirXml = ["application/fhir+xml", "application/xml+fhir"];
    private static readonly string[] Answerable = [Json, FhirRiskAssessment.MediaType, "application/*", "*/*"];

    public static async Task<IResult> AnswerAsync(
        Calculator calculator,
        HttpRequest request,
        Admission admission,
        Limits limits
    )
    {
        request.RequireOnlyParameters("version");
        if (request.ContentType is not null && !request.HasJsonContentType())
        {
            return Problems.WrongMediaType(request, "Send the request as JSON, with 'Content-Type: application/json'.");
        }

        var accepted = request.GetTypedHeaders().Accept;
        if (Quality(accepted, FhirXml) > 0 && Quality(accepted, Answerable) == 0)
        {
            return Problems.Of(
                StatusCodes.Status406NotAcceptable,
                $"FHIR is given only as JSON. Send 'Accept: {FhirRiskAssessment.MediaType}'.",
                HeaderNames.Accept
            );
        }

        if (await ReadAsync(request) is not { } question)
        {
            return Problems.TooLarge(
                MaxRequestBytes,
                "A request holds one patient; send a table of them to the batch route."
            );
        }

        Predictor.CheckTimes(question.Times, limits.Fit.MaxTimes);
        var asFhir = PrefersFhir(accepted);
        var cancellation = request.HttpContext.RequestAborted;
        byte[] Compute() => Answer(calculator, question, asFhir, limits, cancellation);

        var isCostly = PredictionCost.IsCostly(calculator, question, asFhir);
        var answer = isCostly ? await admission.Predictions.RunAsync(Compute, cancellation) : Compute();
        using var memory = admission.Answers.NewShare();
        memory.Resize(answer.Length);
        await SendAsync(request.HttpContext.Response, answer, asFhir ? FhirRiskAssessment.MediaType : Json, limits);
        return Results.Empty;
    }

    /// <summary>Null if the body is too long.</summary>
    private static async Task<PredictionRequest?> ReadAsync(HttpRequest request)
    {
        using var body = await request.ReadAtMostAsync(MaxRequestBytes);
        return body is null ? null : StrictJson.Read<PredictionRequest>(body.ToArray(), "request");
    }

    private static byte[] Answer(
        Calculator calculator,
        PredictionRequest question,
        bool asFhir,
        Limits limits,
        CancellationToken cancellation
    )
    {
        // A RiskAssessment has no place for surfaces.
        var needed = asFhir ? question with { Surfaces = false } : question;
        var prediction = Predictor.Predict(calculator, needed, limits.Fit.MaxTimes, cancellation);
        return asFhir
            ? FhirRiskAssessment.Json(calculator, prediction, cancellation)
            : JsonSerializer.SerializeToUtf8Bytes(prediction, JsonFormat.Compact);
    }

    private static Task SendAsync(HttpResponse response, byte[] answer, string mediaType, Limits limits)
    {
        response.Headers.CacheControl = "no-store";
        response.Headers.Vary = HeaderNames.Accept;
        response.ContentType = $"{mediaType}; charset=utf-8";
        response.ContentLength = answer.Length;
        return response.SendAsync(AsyncEnumerable.Repeat(answer, count: 1), limits);
    }

    private static bool PrefersFhir(IList<MediaTypeHeaderValue> accepted)
    {
        var fhirQuality = Quality(accepted, FhirRiskAssessment.MediaType);
        return fhirQuality > 0 && fhirQuality >= Quality(accepted, Json);
    }

    /// <summary>The Accept header's highest weight for one of the media types; 0 if it names none.</summary>
    private static double Quality(IList<MediaTypeHeaderValue> accepted, params string[] mediaTypes) =>
        accepted
            .Where(entry => mediaTypes.Contains(entry.MediaType.Value, StringComparer.OrdinalIgnoreCase))
            .Select(entry => entry.Quality ?? 1)
            .DefaultIfEmpty(0)
            .Max();
}
