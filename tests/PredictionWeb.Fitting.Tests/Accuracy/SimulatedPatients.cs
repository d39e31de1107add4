using System.Globalization;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Judging;

/// <summary>Random patients for a published calculator, with outcomes that the test chooses.</summary>
internal static class SimulatedPatients
{
    public static string Outcome(string cause, string suffix = "") =>
        $$$"""
            {
              "time": {"columns": ["years{{{suffix}}}"], "unit": "years"},
              "causes": [{"name": "{{{cause}}}", "when": {"event{{{suffix}}}": ["1"]}}],
              "censored": {"event{{{suffix}}}": ["0"]}
            }
            """;

    /// <summary>
    /// A covariate that <paramref name="varies"/> rejects stays at its reference. <paramref name="outcome"/> gives the
    /// cells under <paramref name="header"/>.
    /// </summary>
    public static string Csv(
        Calculator calculator,
        int count,
        string header,
        Func<Patient, SeededRandom, object[]> outcome,
        Func<string, bool>? varies = null
    )
    {
        var random = new SeededRandom(1);
        var covariates = calculator.Covariates;

        double Draw(Covariate covariate)
        {
            if (varies?.Invoke(covariate.Name) == false)
            {
                return covariate.Centre ?? 0;
            }

            if (covariate.Levels is not null)
            {
                return random.Next(covariate.Levels.Length);
            }

            return covariate.Name == "age" ? random.Next(55, 86) : random.Next(8);
        }

        static string Cell(Covariate covariate, double value) =>
            covariate.Levels?[(int)value] ?? value.ToString(CultureInfo.InvariantCulture);

        object[] Row()
        {
            var values = Array.ConvertAll(covariates, Draw);
            return [.. covariates.Zip(values, Cell), .. outcome(new(covariates, values), random)];
        }

        var names = covariates.Select(covariate => covariate.Name).Append(header);
        return Inputs.Csv(string.Join(',', names), Enumerable.Range(0, count).Select(_ => Row()));
    }

    /// <summary>Follow-up and event, for a cumulative hazard of (t / scale)^shape times the ratio.</summary>
    public static object[] Weibull(double uniform, double scale, double shape, double ratio, double censoring)
    {
        var time = scale * Math.Pow(-Math.Log(uniform) / ratio, 1 / shape);
        return time <= censoring ? [time, 1] : [censoring, 0];
    }

    public static Patient Example(Calculator calculator) =>
        PatientReader.Read(calculator, calculator.Example.ToDictionary(pair => pair.Key, string? (pair) => pair.Value));

    public static Curve Predict(
        this Calculator calculator,
        Patient patient,
        string model,
        string curve,
        params double[] times
    ) => Predictor.Predict(calculator, patient, times).Models[model].Curves[curve];
}
