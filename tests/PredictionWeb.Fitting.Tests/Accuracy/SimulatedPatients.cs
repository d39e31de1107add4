using System.Globalization;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Judging;

/// <summary>Random patients for a published calculator, with outcomes of a test's own making.</summary>
internal static class SimulatedPatients
{
    public static string Outcome(string cause, string suffix = "") =>
        $$$"""{"time": {"columns": ["years{{{suffix}}}"], "unit": "years"}, "causes": [{"name": "{{{cause}}}", "when": {"event{{{suffix}}}": ["1"]}}], "censored": {"event{{{suffix}}}": ["0"]}}""";

    /// <summary>A covariate that <paramref name="varies"/> turns down stays at its reference. <paramref name="outcome"/> gives the cells under <paramref name="header"/>.</summary>
    public static string Csv(
        Calculator calculator,
        int count,
        string header,
        Func<Patient, SeededRandom, object[]> outcome,
        Func<string, bool>? varies = null
    )
    {
        var (random, covariates) = (new SeededRandom(1), calculator.Covariates);
        return Inputs.Csv(
            string.Join(',', covariates.Select(own => own.Name).Append(header)),
            Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    var values = Array.ConvertAll(covariates, own => varies?.Invoke(own.Name) == false ? own.Centre ?? 0
                        : own.Levels is { } levels ? random.Next(levels.Length)
                        : own.Name == "age" ? random.Next(55, 86)
                        : random.Next(8));
                    return (object[])
                        [
                            .. covariates.Zip(values, (own, value) =>
                                own.Levels?[(int)value] ?? value.ToString(CultureInfo.InvariantCulture)
                            ),
                            .. outcome(new(covariates, values), random),
                        ];
                })
        );
    }

    /// <summary>Follow-up and event, for a cumulative hazard of (t / scale)^shape times the ratio.</summary>
    public static object[] Weibull(double uniform, double scale, double shape, double ratio, double censoring) =>
        scale * Math.Pow(-Math.Log(uniform) / ratio, 1 / shape) is var time && time <= censoring
            ? [time, 1]
            : [censoring, 0];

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
