using System.Text;
using System.Text.Json;
using PredictionWeb.Batch;

namespace PredictionWeb.Api;

/// <summary>A table of patients as the body, and their predictions streamed back as CSV.</summary>
internal static class BatchRoute
{
    public const string NoticesHeader = "PredictionWeb-Notices";
    public const string RowsHeader = "PredictionWeb-Rows";

    public static async Task<IResult> AnswerAsync(
        Calculator calculator,
        HttpRequest request,
        Admission admission,
        Limits limits
    )
    {
        request.RequireOnlyParameters("times", "version");
        var times = BatchColumns.ParseTimes(request.Query["times"]);
        if (request.HasJsonContentType() || request.IsMultipart())
        {
            return Problems.WrongMediaType(request, RequestReading.SendFileAsBody);
        }

        // The upload needs no turn, so a caller who stalls it keeps nobody waiting.
        using var memory = admission.Uploads.NewShare();
        using var body = await ReceiveAsync(request, memory, limits);
        if (body is null)
        {
            return Problems.TooLarge(limits.MaxBatchBytes, ServerBatches.TooLargeRemedy);
        }

        var cancellation = request.HttpContext.RequestAborted;
        using var turn = await admission.Batches.WaitForTurnAsync(cancellation);
        PatientBatch ReadBatch() => ServerBatches.Read(calculator, body, times, limits, cancellation);
        var batch = await admission.BatchSteps.RunAsync(ReadBatch, cancellation);
        if (batch.RowCount == 0 && request.HasFormContentType)
        {
            return Problems.Refused(
                "The body has no row below its header. "
                    + "curl's -d removes line breaks: send the file with --data-binary @FILE.",
                Problems.Body
            );
        }

        var response = request.HttpContext.Response;
        var pieces = BatchCsv.Pieces(batch, new BatchTally(), Admission.Threads, cancellation);
        var bytes = pieces.Select(piece => Encoding.UTF8.GetBytes(piece));
        AddHeaders(response, batch);
        await response.SendAsync(admission.BatchSteps.RunEachAsync(bytes, cancellation), limits);
        return Results.Empty;
    }

    /// <summary>Null if the body is too long.</summary>
    private static async Task<MemoryStream?> ReceiveAsync(HttpRequest request, MemoryBudget.Share memory, Limits limits)
    {
        request.LiftSizeLimit();
        if (request.ContentLength > limits.MaxBatchBytes)
        {
            return null;
        }

        var upload = new Transfer(limits, request.HttpContext.RequestAborted);
        try
        {
            var maxBytes = (int)(request.ContentLength ?? limits.MaxBatchBytes);
            return await upload.ReceiveAsync(request.Body, maxBytes, memory);
        }
        catch (TimeoutException tooSlow)
        {
            throw new BadHttpRequestException(tooSlow.Message, StatusCodes.Status408RequestTimeout);
        }
    }

    private static void AddHeaders(HttpResponse response, PatientBatch batch)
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
    }
}
