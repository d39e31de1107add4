using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>
/// Simulated patients for automatic tuning, with one cause of death and a Weibull hazard. Risk is U-shaped in age, and
/// levels off in a skewed marker. A fifth of the markers and a tenth of the stages are missing, at random.
/// </summary>
internal static class NonlinearPopulation
{
    public const string Cause = "death";
    public const double LongestFollowUp = 15;

    private const double WeibullShape = 1.2;
    private const double MissingMarkers = 0.2;
    private const double MissingStages = 0.1;
    private const int QuadratureNodes = 64;

    private static readonly Outcome Outcome = new([new(Cause, Cause)], "alive");

    private static readonly Covariate[] Coding =
    [
        new() { Name = "age", Type = CovariateType.Number },
        new() { Name = "marker", Type = CovariateType.Number },
        new()
        {
            Name = "stage",
            Type = CovariateType.Category,
            Levels = ["early", "late"],
        },
    ];

    public static string[] Covariates { get; } = Array.ConvertAll(Coding, covariate => covariate.Name);

    public static int[] Sizes { get; } = [400, 3000];

    /// <summary>The patients whose curves are judged, as age, marker and stage. They lie well off the cohort's centre.</summary>
    public static (string Name, double[] Values)[] Patients { get; } =
    [("young", [42, 1, 0]), ("typical", [60, 1, 1]), ("old", [78, 0.5, 0]), ("highMarker", [55, 5, 1])];

    public static double Survival(double[] patient, double time) =>
        Math.Exp(-Rate(patient) * Math.Pow(time, WeibullShape));

    public static double TimeLost(double[] patient, double horizon) =>
        GaussLegendreRule.Integrate(time => 1 - Survival(patient, time), 0, horizon, QuadratureNodes);

    /// <summary>A tuned model at both sizes of cohort, judged by one curve of each of the <see cref="Patients"/>.</summary>
    /// <param name="truth">The true value of the curve, for a patient and a time.</param>
    public static IEnumerable<Scenario> TunedScenarios(
        ModelOptions options,
        CurveId curve,
        double[] times,
        Func<double[], double, double> truth
    ) =>
        Sizes.Select(size =>
            Scenario(
                $"tuned, nonlinear with gaps, {size} patients",
                options with
                {
                    IsTuned = true,
                },
                curve,
                times,
                truth,
                random => Sample(random, size)
            )
        );

    /// <summary>Fits the options to each cohort that <paramref name="sample"/> draws.</summary>
    public static Scenario Scenario(
        string name,
        ModelOptions options,
        CurveId curve,
        double[] times,
        Func<double[], double, double> truth,
        Func<Random, Cohort> sample
    )
    {
        var estimands =
            from patient in Patients
            from time in times
            select new Estimand($"{patient.Name}({Prose.Number(time)})", truth(patient.Values, time));

        IEnumerable<Attempt> Repeat(SeededRandom random, FitContext context)
        {
            var cohort = sample(random);
            var model = options.Fit(cohort, context).Model;
            if (!times.All(model.Answers))
            {
                throw new RefusalException($"The model answers only {model.DescribeRange()}.");
            }

            return from patient in Patients
                let predicted = model.Predict(new(cohort.Covariates, patient.Values), times, [])[curve.Name]
                from time in times.Index()
                select Attempt.Of(predicted, time.Index, truth(patient.Values, time.Item));
        }

        return new(name, [.. estimands], Repeat);
    }

    /// <summary>
    /// A cohort, coded for tuning with its gaps imputed. With <paramref name="latestEntry"/>, half of the patients
    /// would enter at a uniform time up to it, and those who die before that are never seen.
    /// </summary>
    public static Cohort Sample(Random random, int patients, double latestEntry = 0)
    {
        var time = new double[patients];
        var entry = new double[patients];
        var cause = new int[patients];
        var columns = Matrix.Zero(Coding.Length, patients);
        var seen = 0;
        while (seen < patients)
        {
            var values = DrawPatient(random);
            var death = Math.Pow(-Math.Log(random.NextDouble()) / Rate(values), 1 / WeibullShape);
            var censoring = LongestFollowUp * random.NextDouble();
            entry[seen] = Math.Max(2 * random.NextDouble() - 1, 0) * latestEntry;
            time[seen] = Math.Min(death, censoring);
            cause[seen] = death <= censoring ? 1 : 0;
            foreach (var (column, value) in columns.Zip(WithGaps(values, random)))
            {
                column[seen] = value;
            }

            seen += entry[seen] < time[seen] ? 1 : 0;
        }

        Variable[] variables = [.. Coding.Zip(columns, (covariate, column) => new Variable(covariate, column))];
        return CovariateCoding.Tuned(Cohort.Create(time, cause, Outcome, variables, entry: entry));
    }

    private static double Rate(double[] patient)
    {
        var decadesFromSafestAge = (patient[0] - 52) / 10;
        var ageEffect = 0.15 * decadesFromSafestAge * decadesFromSafestAge;
        var markerEffect = 1.5 * patient[1] / (patient[1] + 2);
        var stageEffect = 0.6 * patient[2];
        return 0.02 * Math.Exp(ageEffect + markerEffect + stageEffect);
    }

    /// <summary>The marker is higher in a late stage, so that each says something of the other.</summary>
    private static double[] DrawPatient(Random random)
    {
        var age = Math.Clamp(Normal.Sample(random, 60, 12), 25, 95);
        var stage = random.NextDouble() < 0.4 ? 1 : 0;
        var marker = Math.Exp(Normal.Sample(random, 0.8 * stage - 0.2, 0.9));
        return [age, marker, stage];
    }

    private static double[] WithGaps(double[] values, Random random) =>
        [
            values[0],
            random.NextDouble() < MissingMarkers ? double.NaN : values[1],
            random.NextDouble() < MissingStages ? double.NaN : values[2],
        ];
}
