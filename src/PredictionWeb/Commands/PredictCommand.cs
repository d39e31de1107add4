using System.CommandLine;
using System.Text;
using PredictionWeb.Batch;
using PredictionWeb.Charts;
using PredictionWeb.Inference.Json;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Commands;

internal static class PredictCommand
{
    public static Command Create(Terminal terminal)
    {
        var (source, json, charts) = (Flags.Calculator(), Flags.Json(), Flags.Charts());
        var requestFile = Flags.File(
            "--request",
            "One patient, as {\"patient\": {...}, \"times\": [5, 10]}.",
            required: false
        );
        var patients = Flags.File(
            "--patients",
            "A table of patients, a row each. The result is CSV, a row for each row in.",
            required: false
        );
        var times = new Option<string[]>("--times")
        {
            Description =
                "The years to predict for, in place of the request's. For --patients, 1, 5 and 10 by default.",
            HelpName = "T ...",
            AllowMultipleArgumentsPerToken = true,
        };
        var output = Flags.File(
            "--out",
            "Write the result to this file: JSON for --request, CSV for --patients.",
            required: false
        );
        var command = new Command("predict", "Give a calculator's curves for a patient, or for a table of patients.")
        {
            source,
            requestFile,
            patients,
            times,
            output,
            json,
            charts,
        };
        return command.Does(
            (parsed, cancellation) =>
            {
                if (parsed.GetValue(requestFile) is null == parsed.GetValue(patients) is null)
                {
                    throw new RefusalException(
                        "Give either --request, for one patient, or --patients, for a table of them."
                    );
                }

                OutputFiles.Check(
                    parsed.GetValue(output),
                    parsed.GetValue(source),
                    parsed.GetValue(requestFile),
                    parsed.GetValue(patients)
                );
                var calculator = InputFiles.Calculator(parsed.GetRequiredValue(source));
                var years = BatchColumns.ParseTimes(parsed.GetValue(times) ?? []);
                if (parsed.GetValue(patients) is { } table)
                {
                    if (parsed.GetValue(charts) is not null)
                    {
                        throw new RefusalException(
                            "--charts draws one patient. Use it with --request, not with --patients."
                        );
                    }

                    BatchCommand.Run(
                        calculator,
                        table,
                        years,
                        parsed.GetValue(output),
                        parsed.GetValue(json),
                        terminal,
                        cancellation
                    );
                    return;
                }

                var request = StrictJson.Read<PredictionRequest>(
                    InputFiles.Json(parsed.GetRequiredValue(requestFile)),
                    "request"
                );
                request = request with { Times = years ?? request.Times };
                var prediction = Predictor.Predict(calculator, request, Limits.FromEnvironment().Fit.MaxTimes);
                if (parsed.GetValue(output) is { } path)
                {
                    OutputFiles.Write(
                        path,
                        Encoding.UTF8.GetBytes(
                            System.Text.Json.JsonSerializer.Serialize(prediction, JsonFormat.Indented) + "\n"
                        )
                    );
                }

                OutputFiles.Charts(parsed.GetValue(charts), Charts(calculator, request), terminal);
                if (parsed.GetValue(json))
                {
                    terminal.Json(prediction);
                }
                else
                {
                    Show(calculator, prediction, request.Times is null, terminal);
                }
            }
        );
    }

    /// <summary>Figures show whole curves, whatever times were asked for.</summary>
    private static IEnumerable<(string, Chart)> Charts(Calculator calculator, PredictionRequest request)
    {
        var patient = PatientReader.Read(calculator, request.Patient);
        var (prediction, source) = (
            Predictor.Predict(calculator, patient, surfaces: true),
            $"{calculator.Title}, version {calculator.Version}"
        );
        foreach (var model in calculator.Models)
        {
            foreach (
                var (name, curve) in prediction.Models[model.Name].Curves.Where(curve => curve.Value.Times.Length > 0)
            )
            {
                var look = CurveLook.Of(calculator, model, name);
                yield return (model.Name, look.Chart([look.Series(model, curve)]) with { Source = source });
                if (
                    model is TwoTimeScalesModel { Age: var age }
                    && prediction.Models[model.Name].Surfaces?.GetValueOrDefault(name) is { } surface
                )
                {
                    yield return (
                        model.Name + " surface",
                        look.Chart(calculator, surface, patient.ValueOf(age)) with
                        {
                            Source = source,
                        }
                    );
                }
            }
        }
    }

    /// <summary>Of a model's own fine grid, the table shows whole years and both ends.</summary>
    private static void Show(Calculator calculator, Prediction prediction, bool ownGrid, Terminal terminal)
    {
        terminal.Line($"{calculator.Title} ({calculator.Name}, version {calculator.Version})\n");
        foreach (var model in calculator.Models)
        {
            var curves = prediction
                .Models[model.Name]
                .Curves.Select(pair => (Look: CurveLook.Of(calculator, model, pair.Key), Curve: pair.Value))
                .ToList();
            var times = curves.SelectMany(own => own.Curve.Times).Distinct().ToList();
            times =
            [
                .. ownGrid
                    ? times.Order().Where((time, i) => double.IsInteger(time) || i == 0 || i == times.Count - 1)
                    : times,
            ];
            terminal.Line($"{model.Name}: {model.MethodTitle}");
            foreach (var group in curves.Chunk(3).Where(_ => times.Count > 0))
            {
                terminal.Table(
                    [group[0].Look.XLabel, .. group.Select(own => own.Look.Title)],
                    times.Select(time =>
                        group
                            .Select(own =>
                                own.Curve.IndexOf(time) is >= 0 and var point
                                    ? Figures.WithInterval(own.Curve, point, value =>
                                        Figures.Value(value, own.Look.Measure)
                                    )
                                    : ""
                            )
                            .Prepend(Prose.Number(Math.Round(time, 2)))
                    )
                );
            }
        }

        terminal.Notices(prediction.Notices);
        terminal.Line(
            $"{calculator.About.Caution} Time lost is in years, and brackets hold 95% intervals. This is not a certified medical device.".Trim()
        );
    }
}
