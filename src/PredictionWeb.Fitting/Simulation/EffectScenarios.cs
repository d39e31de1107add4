using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Interpolation;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>
/// Shen et al.'s twelve scenarios for the RMTL difference: four Normal confounders, and an effect that is steady (A),
/// fades (B) or comes late (C).
/// </summary>
internal static class EffectScenarios
{
    public const int PaperRepeats = 5000;

    private const int ControlArm = 0;
    private const int TreatedArm = 1;
    private const double TreatmentRatioOnCompeting = 0.67;

    // The true difference is integrated over a standard Normal up to this bound, and interpolated between times.
    private const double NormalBound = 8;
    private const int QuadratureNodes = 64;
    private const int InterpolationSteps = 80;

    private static readonly double[] Judged = [0.5, 1, 2];
    private static readonly Interval BandSpan = new(0.25, 2);
    private static readonly double[] OnTreatment = Logs(0.6, 0.5, 0.7, 0.8);
    private static readonly double[] OnInterest = Logs(0.8, 0.7, 0.6, 0.5);
    private static readonly double[] OnCompeting = Logs(0.5, 0.6, 0.7, 0.8);
    private static readonly EffectOptions Options = new()
    {
        Treatment = "treated",
        Treated = "1",
        Cause = "interest",
        Confounders = ["z1", "z2", "z3", "z4"],
    };

    /// <summary>
    /// The subdistribution hazards of the control and the treated patient whose confounders are all 0.
    /// </summary>
    private static readonly Dictionary<char, Gompertz[]> Hazards = new()
    {
        ['A'] = [new(1.5, -1.5), new(1.5 * 0.7, -1.5)],
        ['B'] = [new(1.5, -1.5), new(1.5 * 0.6, -1.5 + Math.Log(1.8))],
        ['C'] = [new(1.5, -1.2), new(1.5 * 1.1, -1.2 + Math.Log(0.4))],
    };

    /// <summary>The paper's Table 1, for the adjusted difference at each judged time.</summary>
    private static readonly PaperRow[] Paper =
    [
        new('A', 500, 0.15, [0.0165, 0.0353, 0.0745], [0.9438, 0.9412, 0.9416]),
        new('A', 500, 0.3, [0.0167, 0.0363, 0.0789], [0.9446, 0.9452, 0.9408]),
        new('A', 1000, 0.15, [0.0115, 0.0245, 0.0515], [0.9460, 0.9462, 0.9456]),
        new('A', 1000, 0.3, [0.0117, 0.0252, 0.0546], [0.9502, 0.9454, 0.9486]),
        new('B', 500, 0.15, [0.0161, 0.0346, 0.0734], [0.9440, 0.9450, 0.9422]),
        new('B', 500, 0.3, [0.0163, 0.0356, 0.0780], [0.9424, 0.9448, 0.9446]),
        new('B', 1000, 0.15, [0.0114, 0.0243, 0.0511], [0.9482, 0.9462, 0.9456]),
        new('B', 1000, 0.3, [0.0117, 0.0251, 0.0543], [0.9468, 0.9460, 0.9474]),
        new('C', 500, 0.15, [0.0169, 0.0355, 0.0736], [0.9456, 0.9440, 0.9458]),
        new('C', 500, 0.3, [0.0171, 0.0365, 0.0786], [0.9466, 0.9512, 0.9494]),
        new('C', 1000, 0.15, [0.0119, 0.0249, 0.0517], [0.9452, 0.9480, 0.9474]),
        new('C', 1000, 0.3, [0.0122, 0.0239, 0.0554], [0.9504, 0.9460, 0.9430]),
    ];

    public static Scenario[] All() => Array.ConvertAll(Paper, ScenarioOf);

    private static Scenario ScenarioOf(PaperRow row)
    {
        var population = Patients(Hazards[row.Effect]);
        var truth = TrueDifference(Hazards[row.Effect]);
        var censoringLimit = population.CensoringLimit(row.Censored);

        IEnumerable<Attempt> Repeat(SeededRandom random, FitContext context)
        {
            var cohort = population.Sample(random, row.Patients, censoringLimit);
            return Analyse(Arms.Of(cohort, Options), truth, random.Next(), context);
        }

        var name = $"{row.Effect}, {row.Patients} patients, {100 * row.Censored:0}% censored";
        return new(name, [.. Estimands(row, truth)], Repeat);
    }

    private static IEnumerable<Estimand> Estimands(PaperRow row, Func<double, double> truth)
    {
        foreach (var (point, time) in Judged.Index())
        {
            yield return new($"adjusted({Prose.Number(time)})", truth(time), new(row.Rmse[point], row.Coverage[point]));
        }

        foreach (var time in Judged)
        {
            yield return new($"unadjusted({Prose.Number(time)})", truth(time));
        }

        yield return new($"band({Prose.Number(BandSpan.From)} to {Prose.Number(BandSpan.To)})", Truth: null);
    }

    private static double[] Logs(params double[] ratios) => Array.ConvertAll(ratios, Math.Log);

    private static Population Patients(Gompertz[] hazards) =>
        new([.. Options.Confounders, Options.Treatment], ["interest", "competing"], random => Draw(random, hazards));

    private static (double[] Values, (double Time, int Cause) Fate) Draw(Random random, Gompertz[] hazards)
    {
        var z = Array.ConvertAll(Options.Confounders, _ => Normal.Sample(random, 0, 1));
        var propensity = 1 / (1 + Math.Exp(-Vectors.Dot(OnTreatment, z)));
        var arm = random.NextDouble() < propensity ? TreatedArm : ControlArm;
        var hazard = Scaled(hazards[arm], Vectors.Dot(OnInterest, z));
        var competingRate = (arm == TreatedArm ? TreatmentRatioOnCompeting : 1) * Math.Exp(Vectors.Dot(OnCompeting, z));
        return ([.. z, arm], hazard.DrawCompeting(random, competingRate));
    }

    private static Gompertz Scaled(Gompertz hazard, double logRatio) =>
        hazard with
        {
            Rate = hazard.Rate * Math.Exp(logRatio),
        };

    /// <summary>
    /// The confounders act on the cause through one Normal sum, so the population's difference is a double integral.
    /// </summary>
    private static Func<double, double> TrueDifference(Gompertz[] hazards)
    {
        var spread = Math.Sqrt(Vectors.Dot(OnInterest, OnInterest));
        double MeanTimeLost(int arm, double time)
        {
            double Integrand(double u) => Normal.PDF(0, 1, u) * Scaled(hazards[arm], spread * u).TimeLost(time);
            return GaussLegendreRule.Integrate(Integrand, -NormalBound, NormalBound, QuadratureNodes);
        }

        var times = Times.Divide(0, BandSpan.To, InterpolationSteps);
        var differences = Array.ConvertAll(times, time =>
            MeanTimeLost(TreatedArm, time) - MeanTimeLost(ControlArm, time)
        );
        return CubicSpline.InterpolateNaturalSorted(times, differences).Interpolate;
    }

    private static IEnumerable<Attempt> Analyse(Arms arms, Func<double, double> truth, int seed, FitContext context)
    {
        // Refuses the cohorts that the command would refuse.
        var asked = Options with { Times = Judged, Band = new(BandSpan.From, BandSpan.To) };
        _ = EffectTimes.Completed(arms, asked, context.Limits);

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

    private sealed record PaperRow(char Effect, int Patients, double Censored, double[] Rmse, double[] Coverage);
}
