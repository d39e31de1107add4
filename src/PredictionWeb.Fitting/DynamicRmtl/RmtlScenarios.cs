using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Simulation;
using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.DynamicRmtl;

/// <summary>
/// Yu et al.'s twelve scenarios for dynamic-effect RMTL regression: two binary covariates whose effects change with
/// time.
/// </summary>
internal static class RmtlScenarios
{
    public const int PaperRepeats = 2000;

    /// <summary>The intercept, z1 and z2.</summary>
    private const int Terms = 3;

    private const int Degree = 2;

    private static readonly double[] JudgedHorizons = [0.75, 1, 1.5];

    /// <summary>The subdistribution hazard for (z1, z2) = (0, 0), (1, 0), (0, 1) and (1, 1).</summary>
    private static readonly Gompertz[] Hazards = [new(2.88, -1.7), new(2.29, -2.9), new(1.95, -1.4), new(1.55, -2.8)];

    private static readonly DynamicRmtlOptions Options = new()
    {
        Name = "timeLost",
        Cause = "interest",
        Covariates = ["z1", "z2"],
        Horizons = Times.Divide(0.05, 1.5, 11),
        Degree = Degree,
    };

    /// <summary>The paper's Tables 1 and 2, for β0, β1 and β2 in turn at each judged horizon.</summary>
    private static readonly PaperRow[] Paper =
    [
        new(
            0.25,
            250,
            0.1,
            [0.024, 0.033, 0.051, 0.044, 0.061, 0.098, 0.043, 0.059, 0.096],
            [0.948, 0.946, 0.930, 0.944, 0.943, 0.944, 0.951, 0.950, 0.943]
        ),
        new(
            0.25,
            250,
            0.25,
            [0.025, 0.035, 0.059, 0.047, 0.066, 0.119, 0.046, 0.065, 0.119],
            [0.953, 0.952, 0.949, 0.940, 0.941, 0.936, 0.950, 0.950, 0.938]
        ),
        new(
            0.25,
            500,
            0.1,
            [0.017, 0.024, 0.037, 0.032, 0.043, 0.070, 0.030, 0.041, 0.066],
            [0.945, 0.934, 0.931, 0.938, 0.939, 0.940, 0.953, 0.955, 0.948]
        ),
        new(
            0.25,
            500,
            0.25,
            [0.018, 0.025, 0.042, 0.033, 0.047, 0.084, 0.032, 0.045, 0.083],
            [0.957, 0.954, 0.951, 0.939, 0.939, 0.938, 0.949, 0.950, 0.941]
        ),
        new(
            0.25,
            1000,
            0.1,
            [0.012, 0.017, 0.028, 0.022, 0.029, 0.048, 0.022, 0.030, 0.048],
            [0.947, 0.928, 0.921, 0.949, 0.952, 0.949, 0.944, 0.947, 0.950]
        ),
        new(
            0.25,
            1000,
            0.25,
            [0.013, 0.018, 0.031, 0.023, 0.032, 0.056, 0.023, 0.032, 0.058],
            [0.959, 0.946, 0.942, 0.951, 0.955, 0.958, 0.944, 0.944, 0.943]
        ),
        new(
            0.5,
            250,
            0.1,
            [0.033, 0.045, 0.070, 0.037, 0.051, 0.081, 0.039, 0.053, 0.084],
            [0.939, 0.938, 0.932, 0.948, 0.946, 0.946, 0.940, 0.937, 0.935]
        ),
        new(
            0.5,
            250,
            0.25,
            [0.034, 0.047, 0.080, 0.039, 0.055, 0.094, 0.041, 0.057, 0.098],
            [0.947, 0.949, 0.942, 0.945, 0.955, 0.954, 0.942, 0.935, 0.930]
        ),
        new(
            0.5,
            500,
            0.1,
            [0.023, 0.031, 0.050, 0.026, 0.036, 0.057, 0.026, 0.036, 0.059],
            [0.953, 0.948, 0.940, 0.946, 0.946, 0.952, 0.947, 0.948, 0.943]
        ),
        new(
            0.5,
            500,
            0.25,
            [0.024, 0.033, 0.057, 0.028, 0.038, 0.065, 0.028, 0.039, 0.068],
            [0.957, 0.951, 0.945, 0.951, 0.954, 0.952, 0.948, 0.951, 0.944]
        ),
        new(
            0.5,
            1000,
            0.1,
            [0.016, 0.022, 0.036, 0.018, 0.025, 0.040, 0.019, 0.026, 0.041],
            [0.956, 0.943, 0.928, 0.949, 0.952, 0.954, 0.944, 0.952, 0.946]
        ),
        new(
            0.5,
            1000,
            0.25,
            [0.017, 0.024, 0.041, 0.019, 0.027, 0.047, 0.020, 0.028, 0.048],
            [0.959, 0.953, 0.939, 0.949, 0.951, 0.953, 0.948, 0.946, 0.942]
        ),
    ];

    public static Scenario[] All() => [.. Paper.Select(Create), .. TunedRmtlScenarios.All()];

    private static Scenario Create(PaperRow row)
    {
        var population = new Population(Options.Covariates, ["interest", "competing"], random =>
        {
            var z1 = random.NextDouble() < row.Exposed ? 1 : 0;
            var z2 = random.NextDouble() < row.Exposed ? 1 : 0;
            return ([z1, z2], Hazards[z1 + 2 * z2].DrawCompeting(random, 1));
        });
        var censoringLimit = population.CensoringLimit(row.Censored);
        var effects = TrueEffects().ToArray();
        var estimands = effects.Select(
            (effect, k) => new Estimand(effect.Name, effect.Value, new(row.Rmse[k], row.Coverage[k]))
        );
        var name = $"{100 * row.Exposed:0}% exposed, {row.Patients} patients, {100 * row.Censored:0}% censored";
        return new(name, [.. estimands], (random, context) =>
        {
            var cohort = population.Sample(random, row.Patients, censoringLimit);
            var model = (DynamicRmtlModel)Options.Fit(cohort, context).Model;
            return effects.Select(effect => Attempt.Of(Estimate(model.Coefficients, effect), 0, effect.Value));
        });
    }

    /// <summary>The intercept is the time lost without exposure, and an effect is the difference from that.</summary>
    private static IEnumerable<TrueEffect> TrueEffects()
    {
        for (var term = 0; term < Terms; term++)
        {
            foreach (var horizon in JudgedHorizons)
            {
                var reference = term == 0 ? 0 : Hazards[0].TimeLost(horizon);
                yield return new(term, horizon, Hazards[term].TimeLost(horizon) - reference);
            }
        }
    }

    private static Curve Estimate(Estimates fit, TrueEffect effect)
    {
        var x = new double[fit.Values.Length];
        TimePowers.Expand(TimePowers.Unit(effect.Term, Terms), effect.Horizon, Degree, x);
        var variance = Vectors.Dot(x, Matrix.Apply(fit.Covariance!, x));
        return Curve.Normal([effect.Horizon], [Vectors.Dot(x, fit.Values)], [Math.Sqrt(variance)]);
    }

    private sealed record PaperRow(double Exposed, int Patients, double Censored, double[] Rmse, double[] Coverage);

    private sealed record TrueEffect(int Term, double Horizon, double Value)
    {
        public string Name => $"beta{Term}({Prose.Number(Horizon)})";
    }
}
