using System.Text;
using System.Text.Json;
using PredictionWeb.Batch;

namespace PredictionWeb.Api;

/// <summary>A table of patients as the body, and their predictions streamed back as CSV.</summary>
internal static class BatchRoute
{
    public const string NoticesHeader = "PredictionWeb-Notices";
    public const string RowsHeader = "PredictionWeb-Rows";

    public static async Task<IResult> AnswerAsync(Calculator calculator, HttpRequest request, Limits limits)
    {
        request.RequireOnlyParameters("times", "version");
        var times = BatchColumns.ParseTimes(request.Query["times"]);
        if (request.HasJsonContentType() || request.IsMultipart())
        {
            return Problems.WrongMediaType(request, RequestReading.SendFileAsBody);
        }

        var cancellation = request.HttpContext.RequestAborted;
        using var turn = await ServerBatches.WaitForTurnAsync(cancellation);
        using var body = await ReceiveAsync(request, limits);
        if (body is null)
        {
            return Problems.TooLarge(limits.MaxBatchBytes, ServerBatches.TooLargeRemedy);
        }

        PatientBatch batch;
        try
        {
            batch = ServerBatches.Read(calculator, body, times, limits, cancellation);
        }
        catch (Import.UnreadableFileException refusal)
        {
            return Problems.Refused(refusal.Message, Problems.Body);
        }

        if (batch.RowCount == 0 && request.HasFormContentType)
        {
            return Problems.Refused(
                "The body has no row below its header. "
                    + "curl's -d removes line breaks: send the file with --data-binary @FILE.",
                Problems.Body
            );
        }

        await WriteAsync(batch, request.HttpContext.Response, cancellation);
        return Results.Empty;
    }

    private static async Task<MemoryStream?> ReceiveAsync(HttpRequest request, Limits limits)
    {
        // A timer cannot be set to much more than a month.
        var idle = TimeSpan.FromSeconds(Math.Min(limits.BatchIdleSeconds, TimeSpan.SecondsPerDay));
        try
        {
            return await request.ReadAtMostAsync(limits.MaxBatchBytes, idle);
        }
        catch (TimeoutException)
        {
            throw new BadHttpRequestException(
                $"The upload stalled for {Prose.Count(limits.BatchIdleSeconds, "second")}. Send the file again, "
                    + $"or raise {Limits.EnvironmentPrefix}Limits__{nameof(Limits.BatchIdleSeconds)}.",
                StatusCodes.Status408RequestTimeout
            );
        }
    }

    private static async Task WriteAsync(PatientBatch batch, HttpResponse response, CancellationToken cancellation)
    {
        var fileName = ServerBatches.FileName(batch.Calculator, "predictions");
        response.ContentType = Spreadsheet.ContentType;
        response.Headers.CacheControl = "no-store";
        response.Headers.ContentDisposition = $"attachment; filename={fileName}";
        response.Headers[RowsHeader] = Prose.Number(batch.RowCount);

        // The serialiser's web defaults escape all but ASCII, as a header needs.
        response.Headers[NoticesHeader] = JsonSerializer.Serialize(
            batch.Notices.Select(notice => new { notice.Code, notice.Message }),
            JsonSerializerOptions.Web
        );
        foreach (var piece in BatchCsv.Pieces(batch, new BatchTally(), ServerBatches.Threads, cancellation))
        {
            await response.WriteAsync(piece, Encoding.UTF8, cancellation);
        }
    }
}
