using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Interpolation;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>Shen et al.'s twelve scenarios for the RMTL difference: four Normal confounders, and an effect that is steady (A), fades (B) or comes late (C).</summary>
internal static class EffectScenarios
{
    public const int PaperRepeats = 5000;

    private static readonly double[] Judged = [0.5, 1, 2];
    private static readonly Interval BandSpan = new(0.25, 2);
    private static readonly double[] OnTreatment = Logs(0.6, 0.5, 0.7, 0.8),
        OnInterest = Logs(0.8, 0.7, 0.6, 0.5),
        OnCompeting = Logs(0.5, 0.6, 0.7, 0.8);
    private static readonly EffectOptions Options = new()
    {
        Treatment = "treated",
        Treated = "1",
        Cause = "interest",
        Confounders = ["z1", "z2", "z3", "z4"],
    };

    /// <summary>The subdistribution hazards of the control and the treated patient whose confounders are all 0.</summary>
    private static readonly Dictionary<char, Gompertz[]> Hazards = new()
    {
        ['A'] = [new(1.5, -1.5), new(1.5 * 0.7, -1.5)],
        ['B'] = [new(1.5, -1.5), new(1.5 * 0.6, -1.5 + Math.Log(1.8))],
        ['C'] = [new(1.5, -1.2), new(1.5 * 1.1, -1.2 + Math.Log(0.4))],
    };

    /// <summary>The paper's Table 1, for the adjusted difference at each judged time.</summary>
    private static readonly (char Effect, int Patients, double Censored, double[] Rmse, double[] Coverage)[] Paper =
    [
        ('A', 500, 0.15, [0.0165, 0.0353, 0.0745], [0.9438, 0.9412, 0.9416]),
        ('A', 500, 0.3, [0.0167, 0.0363, 0.0789], [0.9446, 0.9452, 0.9408]),
        ('A', 1000, 0.15, [0.0115, 0.0245, 0.0515], [0.9460, 0.9462, 0.9456]),
        ('A', 1000, 0.3, [0.0117, 0.0252, 0.0546], [0.9502, 0.9454, 0.9486]),
        ('B', 500, 0.15, [0.0161, 0.0346, 0.0734], [0.9440, 0.9450, 0.9422]),
        ('B', 500, 0.3, [0.0163, 0.0356, 0.0780], [0.9424, 0.9448, 0.9446]),
        ('B', 1000, 0.15, [0.0114, 0.0243, 0.0511], [0.9482, 0.9462, 0.9456]),
        ('B', 1000, 0.3, [0.0117, 0.0251, 0.0543], [0.9468, 0.9460, 0.9474]),
        ('C', 500, 0.15, [0.0169, 0.0355, 0.0736], [0.9456, 0.9440, 0.9458]),
        ('C', 500, 0.3, [0.0171, 0.0365, 0.0786], [0.9466, 0.9512, 0.9494]),
        ('C', 1000, 0.15, [0.0119, 0.0249, 0.0517], [0.9452, 0.9480, 0.9474]),
        ('C', 1000, 0.3, [0.0122, 0.0239, 0.0554], [0.9504, 0.9460, 0.9430]),
    ];

    public static Scenario[] All() => Array.ConvertAll(Paper, row =>
        {
            var (population, truth) = (Patients(Hazards[row.Effect]), TrueDifference(Hazards[row.Effect]));
            var limit = population.CensoringLimit(row.Censored);
            return new Scenario(
                $"{row.Effect}, {row.Patients} patients, {100 * row.Censored:0}% censored",
                [
                    .. Judged.Select(
                        (time, own) =>
                            new Estimand(
                                $"adjusted({Prose.Number(time)})",
                                truth(time),
                                new(row.Rmse[own], row.Coverage[own])
                            )
                    ),
                    .. Judged.Select(time => new Estimand($"unadjusted({Prose.Number(time)})", truth(time))),
                    new($"band({Prose.Number(BandSpan.From)} to {Prose.Number(BandSpan.To)})", null),
                ],
                (random, context) =>
                    Analyse(
                        Arms.Of(population.Sample(random, row.Patients, limit), Options),
                        truth,
                        random.Next(),
                        context
                    )
            );
        });

    private static double[] Logs(params double[] ratios) => Array.ConvertAll(ratios, Math.Log);

    private static Population Patients(Gompertz[] hazards) =>
        new([.. Options.Confounders, Options.Treatment], ["interest", "competing"], random =>
        {
            var z = Array.ConvertAll(Options.Confounders, _ => Normal.Sample(random, 0, 1));
            var arm = random.NextDouble() < 1 / (1 + Math.Exp(-Vectors.Dot(OnTreatment, z))) ? 1 : 0;
            var hazard = hazards[arm] with { Rate = hazards[arm].Rate * Math.Exp(Vectors.Dot(OnInterest, z)) };
            return (
                [.. z, arm],
                hazard.DrawCompeting(random, (arm == 1 ? 0.67 : 1) * Math.Exp(Vectors.Dot(OnCompeting, z)))
            );
        });

    /// <summary>The confounders act on the cause through one Normal sum, so the population's difference is a double integral.</summary>
    private static Func<double, double> TrueDifference(Gompertz[] hazards)
    {
        var (spread, times) = (Math.Sqrt(Vectors.Dot(OnInterest, OnInterest)), Times.Divide(0, BandSpan.To, 80));
        double Lost(Gompertz hazard, double time) =>
            GaussLegendreRule.Integrate(
                u => Normal.PDF(0, 1, u) * (hazard with { Rate = hazard.Rate * Math.Exp(spread * u) }).TimeLost(time),
                -8,
                8,
                64
            );
        return CubicSpline
            .InterpolateNaturalSorted(
                times,
                Array.ConvertAll(times, time => Lost(hazards[1], time) - Lost(hazards[0], time))
            )
            .Interpolate;
    }

    private static IEnumerable<Attempt> Analyse(Arms arms, Func<double, double> truth, int seed, FitContext context)
    {
        // Refuses the cohorts that the command would refuse.
        _ = EffectTimes.Completed(
            arms,
            Options with
            {
                Times = Judged,
                Band = new(BandSpan.From, BandSpan.To),
            },
            context.Limits
        );
        IEnumerable<Attempt> AtJudgedTimes(Propensity propensity)
        {
            var curve = Contrast.Of(arms, propensity, Judged).TimeLost.Difference();
            return Judged.Select((time, point) => Attempt.Of(curve, point, truth(time)));
        }

        var weighted = Propensity.Fit(arms, Options.Confounders, context);
        var whole = Contrast.Of(arms, weighted, SimultaneousBand.Grid(arms.EventTimes(), BandSpan)).TimeLost;
        var difference = whole.Difference();
        var worst = difference
            .Times.Select((time, point) => Math.Abs(difference.Estimate[point] - truth(time)) / difference.Se![point])
            .Max();

        // The band is never narrower than the pointwise intervals, so most repeats need no draws.
        var covered =
            worst <= Curve.Z95 || worst <= NormalMaximum.CriticalValue(whole.Covariance(), seed, context.Cancellation);
        return
        [
            .. AtJudgedTimes(weighted),
            .. AtJudgedTimes(Propensity.Fit(arms, [], context)),
            new Attempt { Covered = covered },
        ];
    }
}
