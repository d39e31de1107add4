using System.CommandLine;
using System.Text.Json;
using PredictionWeb.Batch;
using PredictionWeb.Commands.Printing;
using PredictionWeb.Inference.Json;

namespace PredictionWeb.Commands;

/// <summary><c>predict</c>: predicts for one patient, or for a table of patients.</summary>
internal sealed class PredictCommand(Terminal terminal)
{
    private readonly Option<string> source = Flags.Calculator();
    private readonly Option<string> requestFile = Flags.OptionalFile(
        "--request",
        "One patient, as {\"patient\": {...}, \"times\": [5, 10]}."
    );
    private readonly Option<string> patients = Flags.OptionalFile(
        "--patients",
        "A table with one patient in each row. The result is CSV, with one row for each patient."
    );
    private readonly Option<string> dictionary = Flags.Dictionary();
    private readonly Option<string[]> times = new("--times")
    {
        Description = "The years to predict for, in place of the request's. For --patients, 1, 5 and 10 by default.",
        HelpName = "T ...",
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<string> output = Flags.OptionalFile(
        "--out",
        "Write the result to this file: JSON for --request, CSV for --patients."
    );
    private readonly Option<bool> json = Flags.Json();
    private readonly Option<string> charts = Flags.Charts();

    public Command Create() =>
        CommandDefinition.Of(
            "predict",
            "Give a calculator's curves for a patient, or for a table of patients.",
            [source, requestFile, patients, dictionary, times, output, json, charts],
            Run
        );

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var requestPath = parsed.GetValue(requestFile);
        var patientsPath = parsed.GetValue(patients);
        var hasRequest = requestPath is not null;
        var hasPatients = patientsPath is not null;
        if (hasRequest == hasPatients)
        {
            throw new RefusalException("Give either --request, for one patient, or --patients, for a table of them.");
        }

        var outputPath = parsed.GetValue(output);
        OutputFiles.Check(outputPath, parsed.GetValue(source), requestPath, patientsPath);
        var calculator = InputFiles.Calculator(parsed.GetRequiredValue(source));
        var years = BatchColumns.ParseTimes(parsed.GetValue(times) ?? []);
        if (patientsPath is null)
        {
            PredictOne(parsed, calculator, years);
            return;
        }

        if (parsed.GetValue(charts) is not null)
        {
            throw new RefusalException("--charts draws one patient. Use it with --request, not with --patients.");
        }

        var limits = Limits.FromEnvironment();
        using var file = InputFiles.Rewindable(patientsPath, limits);
        var names = InputFiles.Dictionary(patientsPath, parsed.GetValue(dictionary));
        var batch = new PatientBatch(calculator, file, years, limits, cancellation, names);
        new BatchOutput(batch, terminal, cancellation).Write(outputPath, parsed.GetValue(json));
    }

    private void PredictOne(ParseResult parsed, Calculator calculator, double[]? years)
    {
        var requestJson = InputFiles.Json(parsed.GetRequiredValue(requestFile));
        var request = StrictJson.Read<PredictionRequest>(requestJson, "request");
        request = request with { Times = years ?? request.Times };
        var prediction = Predictor.Predict(calculator, request, Limits.FromEnvironment().Fit.MaxTimes);
        if (parsed.GetValue(output) is { } path)
        {
            OutputFiles.Write(path, JsonSerializer.Serialize(prediction, JsonFormat.Indented) + "\n");
        }

        ChartFiles.Write(parsed.GetValue(charts), CommandCharts.OfPrediction(calculator, request), terminal);
        if (parsed.GetValue(json))
        {
            terminal.Json(prediction);
            return;
        }

        PredictionPrinter.Print(calculator, prediction, hasDefaultTimes: request.Times is null, terminal);
    }
}
