using System.Text;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Fitting.Tests.Judging;

/// <summary>
/// A simulated file in which <c>marker</c> and a relapse raise the hazard of death, and <c>noise1</c> to
/// <c>noise6</c> do not. <c>partial</c> is the marker with a quarter of its values missing.
/// </summary>
internal static class Trial
{
    public const string Tuned = """ "tuning": "automatic", """;
    public const string Validated = """ "validation": {}, """;
    public const string Imputing = """ "incompleteRows": "impute", """;

    public const string Outcome = """
        "outcome": {
          "time": {"columns": ["years"], "unit": "years"},
          "causes": [{"name": "death", "when": {"status": ["dead"]}}],
          "censored": {"status": ["alive"]}
        }
        """;

    public static readonly string[] Noise = [.. Enumerable.Range(1, 6).Select(k => $"noise{k}")];

    public static string Csv(int seed, int patients)
    {
        var random = new SeededRandom(seed);
        double Exponential(double rate) => -Math.Log(random.NextDouble()) / rate;
        object[] Row(int index)
        {
            var marker = Math.Round(4 * random.NextDouble(), 3);
            var rate = 0.02 * Math.Exp(0.6 * marker);
            var relapse = Exponential(0.1);
            var death = Math.Min(Exponential(rate), relapse + Exponential(4 * rate));
            var censoring = 3 + 12 * random.NextDouble();
            var years = Math.Min(death, censoring);
            return
            [
                years,
                death < censoring ? "dead" : "alive",
                2000 + index % 10,
                marker,
                index % 4 == 0 ? "" : marker,
                relapse < years ? relapse : "",
                .. Noise.Select(_ => (object)random.Next(100)),
            ];
        }

        var header = "years,status,cohort,marker,partial,relapse," + string.Join(',', Noise);
        return Inputs.Csv(header, Enumerable.Range(0, patients).Select(Row));
    }

    /// <summary>
    /// A spline model of the given numbers. <paramref name="keys"/> are further keys, each with its comma.
    /// </summary>
    public static string Recipe(string keys, params string[] numbers)
    {
        var covariates = string.Join(',', numbers.Select(name => $$"""{"name": "{{name}}", "type": "number"}"""));
        var names = string.Join(',', numbers.Select(name => $"\"{name}\""));
        return $$"""
            {
              {{keys}} {{Outcome}},
              "covariates": [{{covariates}}],
              "models": [{"name": "m", "method": "roystonParmar", "covariates": [{{names}}]}]
            }
            """;
    }

    public static Recipe Read(string recipe) => Recipes.Recipe.Read(Encoding.UTF8.GetBytes(recipe));

    /// <summary>The calculator as its file gives it back.</summary>
    public static Calculator Fit(string csv, string recipe)
    {
        var fit = CalculatorFitter.Fit(Inputs.TableOf(csv), Read(recipe), "trial", FitContext.Default);
        return CalculatorFile.Read(CalculatorFile.Write(fit.Calculator));
    }

    public static Accuracy CrossValidated(this Calculator calculator, string curve = "survival") =>
        calculator.Validations![1].Models["m"][curve];
}
