using PredictionWeb.Charts;
using PredictionWeb.Fitting.Description;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Reports.Descriptions;
using PredictionWeb.Reports.Effects;

namespace PredictionWeb.Commands;

/// <summary>A figure, and the words that come before its title in the name of its file.</summary>
internal sealed record NamedChart(string Prefix, Chart Chart);

/// <summary>The figures that each command draws for <c>--charts</c>. Each is computed only when it is read.</summary>
internal static class CommandCharts
{
    public static IEnumerable<NamedChart> OfFit(Calculator calculator)
    {
        foreach (var model in calculator.Models)
        {
            foreach (var chart in ModelFigures.Effects(model).Concat(ModelFigures.Surfaces(calculator, model)))
            {
                yield return new(model.Name, chart);
            }
        }

        if (calculator.Validations?.LastOrDefault() is { } validation)
        {
            foreach (var chart in OfValidation(calculator, validation))
            {
                yield return chart;
            }
        }
    }

    public static IEnumerable<NamedChart> OfValidation(Calculator calculator, ValidationReport report)
    {
        var origin = $"{AccuracyTable.Heading(report.Kind)} of {calculator.Name}, version {calculator.Version}";
        foreach (var figures in AccuracyFigures.Of(calculator, report))
        {
            var prefix = $"{report.Kind} {figures.Model.Name} {figures.Curve}";
            foreach (var chart in figures.All())
            {
                yield return new(prefix, chart with { Source = $"{figures.Title}. {origin}" });
            }
        }
    }

    public static IEnumerable<NamedChart> OfRecalibration(Calculator calculator, ValidationReport validation)
    {
        foreach (var chart in OfValidation(calculator, validation))
        {
            yield return chart;
        }

        foreach (var model in calculator.Models)
        {
            foreach (var chart in ModelFigures.Baselines(calculator, model))
            {
                yield return new(model.Name, chart);
            }
        }
    }

    public static IEnumerable<NamedChart> OfDescription(CohortDescription description) =>
        DescriptionFigures.All(description).Select(chart => new NamedChart("", chart));

    public static IEnumerable<NamedChart> OfEffect(EffectReport report) =>
        EffectFigures.All(report).Values.Select(chart => new NamedChart("", chart));

    /// <summary>The figures show whole curves, whatever times the request names.</summary>
    public static IEnumerable<NamedChart> OfPrediction(Calculator calculator, PredictionRequest request)
    {
        var patient = PatientReader.Read(calculator, request.Patient);
        var prediction = Predictor.Predict(calculator, patient, surfaces: true);
        var source = $"{calculator.Title}, version {calculator.Version}";
        foreach (var model in prediction.AnsweringModels(calculator))
        {
            var result = prediction.Models[model.Name];
            foreach (var (name, curve) in result.Curves.Where(pair => pair.Value.Times.Length > 0))
            {
                var look = CurveLook.Of(calculator, model, model.CurveNamed(name));
                var lineChart = look.Chart([look.Series(model, curve)]);
                yield return new(model.Name, lineChart with { Source = source });

                if (model.AgeCovariate is { } age && result.Surfaces?.GetValueOrDefault(name) is { } surface)
                {
                    var surfaceChart = look.Chart(calculator, surface, patient.ValueOf(age));
                    yield return new($"{model.Name} surface", surfaceChart with { Source = source });
                }
            }
        }
    }
}
