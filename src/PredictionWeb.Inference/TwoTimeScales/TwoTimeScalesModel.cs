using MathNet.Numerics.Statistics;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.CompetingRisks;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.TwoTimeScales;

/// <summary>Each cause's log hazard as a P-spline surface over age at diagnosis and time since then, plus z'β (Carollo et al.).</summary>
public sealed record TwoTimeScalesModel : Model
{
    public required string Age { get; init; }

    /// <summary>½ if the cohort's ages were completed years, otherwise 0.</summary>
    public required double AgeShift { get; init; }

    public required Axis AgeAxis { get; init; }

    public required Axis TimeAxis { get; init; }

    public required string[] StratifiedBy { get; init; }

    public required SurfaceStratum[] Strata { get; init; }

    internal override string MethodTitle => "Hazard surfaces on two time scales";

    internal override string AgeCovariate => Age;

    internal override string Subject => "Risk by age and time";

    /// <summary>The tensor product's coefficients, time running fastest, then the covariates'.</summary>
    public static string[] Terms(Axis ageAxis, Axis timeAxis, IEnumerable<string> designTerms) =>
        [
            .. Enumerable
                .Range(0, ageAxis.Splines * timeAxis.Splines)
                .Select(i => $"b[{i / timeAxis.Splines + 1},{i % timeAxis.Splines + 1}]"),
            .. designTerms,
        ];

    public override IEnumerable<CurveId> Curves() => IncidenceCurves.Ids(Outcome);

    public override string Formula(Calculator calculator) =>
        $"Each cause's log hazard is a smooth surface over ages {Prose.Number(AgeAxis.From)} to "
        + $"{Prose.Number(AgeAxis.To)} and time, plus any terms below. A surface has {AgeAxis.Splines} by "
        + $"{TimeAxis.Splines} cubic B-splines, which are drawn, not listed.";

    public override IEnumerable<TermGroup> TermGroups() =>
        from stratum in Strata.Index()
        from cause in Outcome.Causes.Index()
        let label = Prose.Capitalised(cause.Item.Label) + InBrackets(stratum.Item.Name)
        select new TermGroup(SurfaceName(stratum.Index, cause.Index) + "/", label);

    /// <summary>Each cause's hazard in each stratum, and its ratio to the first stratum's.</summary>
    public override IEnumerable<HazardMap> HazardMaps(Calculator calculator)
    {
        if (Covariates.Any(name => calculator.Covariate(name).Average is null))
        {
            yield break;
        }

        var average = Patient.Average(calculator.Covariates).Design(Covariates);
        foreach (var (index, stratum) in Strata.Index())
        {
            var surfaces = Surfaces(index, average);
            foreach (var (k, cause) in Outcome.Causes.Index())
            {
                var title = $"Hazard of {cause.Label}, per year{InBrackets(stratum.Name)}";
                yield return new(title, k, surfaces[CurveId.HazardOf(cause.Name).Name], IsRatio: false);
                if (index > 0)
                {
                    var ratioTitle = $"Hazard ratio of {cause.Label}: {stratum.Name} over {Strata[0].Name}";
                    yield return new(ratioTitle, k, HazardRatio(index, cause.Name, average), IsRatio: true);
                }
            }
        }
    }

    public override IEnumerable<string> Inputs() => [Age, .. StratifiedBy, .. Covariates];

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        var (stratum, age) = (StratumOf(patient), patient.ValueOf(Age) + AgeShift);
        if (stratum < 0 || !new Interval(AgeAxis.From, AgeAxis.To).Contains(age))
        {
            notices.Add(
                new(
                    Notice.OutsideTrainingRange,
                    stratum < 0
                        ? $"Nobody in the cohort had this combination of {Prose.List(StratifiedBy)}, so this model gives no answer."
                        : $"This model covers ages from {Prose.Number(AgeAxis.From)} to under {Prose.Number(AgeAxis.To)} only, so it gives no answer.",
                    Name
                )
            );
            return [];
        }

        if (!StratifiedBy.All(patient.Knows))
        {
            notices.Add(
                new(
                    Notice.AssumedValue,
                    $"This model has separate surfaces by {Prose.List(StratifiedBy)}. For the unknown value it "
                        + $"uses the commonest, which gives those of {Strata[stratum].Name}.",
                    Name
                )
            );
        }

        var reached = Reached(stratum, age);
        if (times.Length > 0 && !Times.AtMost(times[^1], reached))
        {
            notices.Add(
                new(
                    Notice.OutsideTrainingRange,
                    $"Nobody of about this age was followed for more than {Prose.Years(reached)}. "
                        + "Later values are carried over from other ages and may be far off.",
                    Name
                )
            );
        }

        return Trace(stratum, age, patient.Design(Covariates), times, gradients);
    }

    /// <summary>After a bootstrap, each CIF's interval is Normal with the spread over the resamples.</summary>
    public override Dictionary<string, Curve> Predict(Patient patient, double[] times, List<Notice> notices)
    {
        var curves = base.Predict(patient, times, notices);
        var stratum = StratumOf(patient);
        if (curves.Count == 0 || Strata[stratum].Causes[0].Resamples is not { } resamples)
        {
            return curves;
        }

        var (age, z) = (patient.ValueOf(Age) + AgeShift, patient.Design(Covariates));
        var draws = Enumerable
            .Range(0, resamples.Length)
            .Select(draw => Trace(stratum, age, z, times, gradients: false, draw))
            .ToList();
        foreach (var name in Outcome.Causes.Select(cause => CurveName.Cif(cause.Name)))
        {
            var index = draws[0].FindIndex(curve => curve.Name == name);
            var normal = Curve.Normal(
                times,
                curves[name].Estimate,
                [.. times.Select((_, i) => draws.Select(draw => draw[index].Values[i]).StandardDeviation())]
            );
            curves[name] = normal with
            {
                Lower = [.. normal.Lower!.Select(bound => Math.Max(bound, 0))],
                Upper = [.. normal.Upper!.Select(bound => Math.Min(bound, 1))],
            };
        }

        return curves;
    }

    public override Dictionary<string, Surface>? Surfaces(Patient patient) =>
        StratumOf(patient) is >= 0 and var stratum ? Surfaces(stratum, patient.Design(Covariates)) : [];

    /// <summary>Survival, hazards and incidence at the middle of each age bin, for a patient with design columns <paramref name="z"/>.</summary>
    public Dictionary<string, Surface> Surfaces(int stratum, double[] z)
    {
        var ages = Enumerable.Range(0, AgeAxis.Bins).Select(AgeAxis.Midpoint).ToArray();
        var times = Times.RoundGrid(0, Range.To, 40);
        var slices = Array.ConvertAll(ages, age => Trace(stratum, age, z, times, gradients: false));
        var (recorded, reached) = (
            Array.ConvertAll(ages, age => age - AgeShift),
            Array.ConvertAll(ages, age => Reached(stratum, age))
        );
        return slices[0]
            .Index()
            .Where(curve => curve.Item.Scale != IntervalScale.LogitOfShareOfTime)
            .ToDictionary(
                curve => curve.Item.Name,
                curve => new Surface(
                    recorded,
                    times,
                    Array.ConvertAll(slices, slice => slice[curve.Index].Values),
                    reached
                )
            );
    }

    /// <summary>A stratum's hazard of one cause over the first stratum's, as far as both were followed.</summary>
    public Surface HazardRatio(int stratum, string cause, double[] z)
    {
        var (own, first) = (Surfaces(stratum, z)[CurveName.HazardOf(cause)], Surfaces(0, z)[CurveName.HazardOf(cause)]);
        return own with
        {
            Estimate = [.. own.Estimate.Zip(first.Estimate, (a, b) => a.Zip(b, (x, y) => x / y).ToArray())],
            Reached = [.. own.Reached.Zip(first.Reached, Math.Min)],
        };
    }

    /// <summary>Names one surface in reports: <c>cancer</c>, or <c>sex=F/cancer</c> within strata.</summary>
    public string SurfaceName(int stratum, int cause) =>
        (StratifiedBy.Length > 0 ? Strata[stratum].Name + "/" : "") + Outcome.Causes[cause].Name;

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() =>
        Strata.SelectMany(
            (stratum, s) =>
                stratum.Causes.SelectMany(
                    (surface, k) =>
                        surface.Coefficients.Table(SurfaceName(s, k) + "/").Skip(AgeAxis.Splines * TimeAxis.Splines)
                )
        );

    public override bool IsValid(Calculator calculator)
    {
        static bool Sound(Axis axis) => axis is { Step: > 0, Segments: > 0 and <= 1000, Bins: > 0 and <= 100_000 };
        if (
            !Sound(AgeAxis)
            || !Sound(TimeAxis)
            || Range.From != 0
            || TimeAxis.From != 0
            || !Times.AtMost(Range.To, TimeAxis.To)
            || Strata is [] or [{ Causes: [] }, ..]
        )
        {
            return false;
        }

        var terms = Terms(AgeAxis, TimeAxis, DesignTerms(calculator));
        return calculator.Covariate(Age).Type == CovariateType.Number
            && StratifiedBy.All(name => calculator.Covariate(name).Groups() is not null)
            && Strata.All(stratum =>
                stratum.Groups.Length == StratifiedBy.Length
                && stratum.Reached.Length == AgeAxis.Bins
                && stratum.Causes.Length == Outcome.Causes.Length
                && stratum.Causes.All(surface =>
                    surface.Coefficients is { Covariance: not null, Dropped: null }
                    && surface.Coefficients.Match(terms)
                    && surface.Log10Rho.Length == 2
                    && surface.Resamples?.Length == stratum.Causes[0].Resamples?.Length
                    && surface.Resamples is null or { Length: > 1 }
                    && surface.Resamples?.All(draw => draw.Length == terms.Length) != false
                )
            );
    }

    protected override double[][]? CovarianceOf(int block) =>
        Strata[block / Outcome.Causes.Length].Causes[block % Outcome.Causes.Length].Coefficients.Covariance;

    private static string InBrackets(string stratum) => stratum.Length == 0 ? "" : $" ({stratum})";

    private int StratumOf(Patient patient)
    {
        var groups = Array.ConvertAll(StratifiedBy, patient.GroupOf);
        return Array.FindIndex(Strata, stratum => stratum.Groups.AsSpan().SequenceEqual(groups));
    }

    /// <summary>The longest follow-up within two years of an age, so that one thin bin leaves no hole.</summary>
    private double Reached(int stratum, double age)
    {
        var (first, last) = (
            Math.Clamp(AgeAxis.BinFrom(age - 2), 0, AgeAxis.Bins - 1),
            Math.Clamp(AgeAxis.BinFrom(age + 2), 0, AgeAxis.Bins - 1)
        );
        return Strata[stratum].Reached[first..(last + 1)].Max();
    }

    private List<LinearisedCurve> Trace(
        int stratum,
        double age,
        double[] z,
        double[] times,
        bool gradients,
        int? resample = null
    )
    {
        var causes = Outcome.Causes.Length;
        CauseHazard[] hazards =
        [
            .. Strata[stratum]
                .Causes.Select(
                    (surface, k) =>
                        new SurfaceHazard(
                            AgeAxis,
                            TimeAxis,
                            resample is { } draw ? surface.Resamples![draw] : surface.Coefficients.Values,
                            age,
                            z,
                            stratum * causes + k
                        )
                ),
        ];
        var incidence = new Incidence(hazards, TimeAxis.Knots(), logTime: false, gradients);
        return IncidenceCurves.Trace(
            incidence,
            hazards,
            Outcome,
            times,
            gradients ? Strata.Length * causes : 0,
            hazardAtZero: true
        );
    }
}

/// <summary><c>Groups</c> are the level indexes that define the stratum; <c>Reached</c> is the longest follow-up in each age bin, rounded up to a time bin.</summary>
public sealed record SurfaceStratum(string Name, int[] Groups, double[] Reached, HazardSurface[] Causes);

/// <summary><c>Resamples</c> holds the coefficients of each bootstrap refit.</summary>
public sealed record HazardSurface(double[] Log10Rho, Estimates Coefficients, double[][]? Resamples = null);
