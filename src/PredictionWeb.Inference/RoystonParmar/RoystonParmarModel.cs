using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.CompetingRisks;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.RoystonParmar;

/// <summary>g(S(t | z)) = spline(log t) + z'β (Royston and Parmar), for all causes together or for each one apart.</summary>
public sealed record RoystonParmarModel : Model
{
    private const double NegligibleHazard = 1e-7;

    public required SurvivalScale Scale { get; init; }

    public required bool ByCause { get; init; }

    /// <summary>One fit, or one for each cause.</summary>
    public required SplineFit[] Fits { get; init; }

    internal override string MethodTitle => ByCause ? "Royston-Parmar model for each cause" : "Royston-Parmar model";

    internal override string Subject =>
        ByCause && Outcome.Causes.Length > 1 ? $"{base.Subject}, and each cause's risk" : base.Subject;

    public override IEnumerable<CurveId> Curves() =>
        ByCause ? IncidenceCurves.Ids(Outcome) : [CurveId.Survival, CurveId.Hazard, CurveId.Rmst];

    public override string Formula(Calculator calculator)
    {
        var predictor = Scale switch
        {
            SurvivalScale.Hazard => "log of the cumulative hazard",
            SurvivalScale.Odds => "log odds of the event",
            _ => "probit of the risk",
        };
        var knots = string.Join("; ", Fits.Select((_, index) => DescribeKnots(index, calculator)));
        return $"The {predictor} at t years is the sum of the terms below. "
            + $"The restricted cubic spline in log(t) has knots {knots}.";
    }

    public override IEnumerable<TermGroup> TermGroups() =>
        ByCause ? Outcome.Causes.Select(cause => new TermGroup(cause.Name + "/", Prose.Capitalised(cause.Label))) : [];

    public override List<LinearisedCurve> Evaluate(
        Patient patient,
        double[] times,
        bool gradients,
        List<Notice> notices
    )
    {
        var z = patient.Design(Covariates);
        var hazards = Fits.Select((fit, k) => new SplineHazard(fit, Scale, patient, z, k)).ToArray();
        var incidence = Start(hazards, times, gradients);
        var outcome = ByCause ? Outcome : Outcome with { Causes = Outcome.Causes[..1] };
        var curves = IncidenceCurves.Trace(
            incidence,
            hazards,
            outcome,
            times,
            gradients ? Fits.Length : 0,
            hazardAtZero: false
        );
        if (incidence.NegativeFrom is { } turn)
        {
            notices.Add(
                new(
                    Notice.NotMonotone,
                    $"Near {Prose.Years(turn)} the fitted survival would rise, which cannot be, so it is held level. "
                        + "The model fits this patient poorly from there on.",
                    Name
                )
            );
        }

        return ByCause
            ? curves
            :
            [
                incidence.NegativeFrom is null ? ClosedFormSurvival(hazards[0], curves[0]) : curves[0],
                curves[1] with
                {
                    Name = CurveName.Hazard,
                },
                RestrictedMean(curves[3]),
            ];
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() =>
        Fits.SelectMany((fit, k) => fit.Coefficients.Table(ByCause ? Outcome.Causes[k].Name + "/" : ""));

    /// <summary>Each time-varying column's β + spline(log t), on the model's scale, from the first event on.</summary>
    public override IEnumerable<EffectCurve> Effects()
    {
        var measure = Scale switch
        {
            SurvivalScale.Hazard => "Log ratio of cumulative hazards",
            SurvivalScale.Odds => "Log odds ratio",
            _ => "Difference in probits",
        };
        foreach (var (k, fit) in Fits.Index())
        {
            var (terms, times) = (
                fit.Coefficients.Terms,
                Times.RoundGrid(Math.Min(Math.Exp(fit.Knots[0]), Range.To), Range.To, 60)
            );
            foreach (var (main, first, knots) in fit.VaryingColumns())
            {
                var designs = Array.ConvertAll(times, time =>
                {
                    var x = TimePowers.Unit(main, terms.Length);
                    RestrictedCubic.Evaluate(Math.Log(time), knots, x.AsSpan(first));
                    return x;
                });
                var curve = new LinearisedCurve(
                    "",
                    times,
                    Array.ConvertAll(designs, x => TensorPrimitives.Dot<double>(x, fit.Coefficients.Values)),
                    HasCovariance
                        ? Array.ConvertAll(designs, x => Fits.Select((_, block) => block == k ? x : null).ToArray())
                        : null,
                    IntervalScale.Identity
                );
                yield return new(
                    (ByCause ? Outcome.Causes[k].Name + "/" : "") + terms[main],
                    EffectKind.TimeVarying,
                    measure,
                    curve.WithIntervals(this)
                );
            }
        }
    }

    public override bool IsValid(Calculator calculator) =>
        Range.From == 0
        && Fits.Length == (ByCause ? Outcome.Causes.Length : 1)
        && Fits.All(fit =>
            fit.AllKnots().All(knots => knots.Length > 1 && Times.Ascend(knots))
            && fit.TimeVarying.All(effect => Covariates.Contains(effect.Covariate))
            && fit.Coefficients.Match(
                SplineFit.Terms(fit.Knots, DesignTerms(calculator), fit.TimeVarying, calculator.Covariate)
            )
            && (fit.Coefficients.Covariance is not null) == HasCovariance
        );

    protected override double[][]? CovarianceOf(int block) => Fits[block].Coefficients.Covariance;

    private string DescribeKnots(int fit, Calculator calculator)
    {
        static string At(double[] knots) =>
            $"at {Prose.List(knots.Select(knot => Math.Exp(knot).ToString("G4")))} years";
        var cause = ByCause ? $" for {Outcome.Causes[fit].Label}" : "";
        var varying =
            from effect in Fits[fit].TimeVarying
            let title = Prose.Lower(calculator.Covariate(effect.Covariate).Title)
            select $", and {At(effect.Knots)} for the changing effect of {title}";
        return At(Fits[fit].Knots) + cause + string.Concat(varying);
    }

    /// <summary>The hazard may be unbounded at 0, so integration starts in log time where next to nothing has happened yet.</summary>
    private Incidence Start(SplineHazard[] hazards, double[] times, bool gradients)
    {
        var knots = Fits.SelectMany(fit => fit.AllKnots())
            .SelectMany(own => own)
            .Distinct()
            .Order()
            .Select(Math.Exp)
            .ToArray();
        var incidence = new Incidence(hazards, knots, logTime: true, gradients);
        if (Array.FindIndex(times, time => time > 0) is >= 0 and var first)
        {
            var time = Math.Min(knots[0], times[first]);
            while (
                time > 1e-100
                && hazards.Sum(hazard => hazard.Cumulative(time)) > NegligibleHazard
                && hazards.All(hazard => hazard.At(time, default) >= 0)
            )
            {
                time /= 20;
            }

            incidence.BeginAt(time, Array.ConvertAll(hazards, hazard => hazard.Cumulative(time)));
        }

        return incidence;
    }

    /// <summary>On the model's own scale, the delta method's interval is that of the linear predictor.</summary>
    private LinearisedCurve ClosedFormSurvival(SplineHazard hazard, LinearisedCurve curve)
    {
        for (var i = curve.Times is [0, ..] ? 1 : 0; i < curve.Times.Length; i++)
        {
            (curve.Values[i], var gradient) = hazard.Survival(curve.Times[i]);
            curve.Gradients?[i] = [gradient];
        }

        return curve with
        {
            Scale = Scale switch
            {
                SurvivalScale.Hazard => IntervalScale.LogLog,
                SurvivalScale.Odds => IntervalScale.Logit,
                _ => IntervalScale.Probit,
            },
        };
    }

    private static LinearisedCurve RestrictedMean(LinearisedCurve lost) =>
        new(
            CurveName.Rmst,
            lost.Times,
            [.. lost.Times.Zip(lost.Values, (time, value) => time - value)],
            lost.Gradients?.Select(gradient => new double[]?[] { Array.ConvertAll(gradient[0]!, slope => -slope) })
                .ToArray(),
            lost.Scale
        );
}

/// <summary>Knots are in log years. The coefficients are the constant, the spline, the covariates, then each time-varying effect.</summary>
public sealed record SplineFit(double[] Knots, TimeVaryingEffect[] TimeVarying, Estimates Coefficients)
{
    public static string[] Terms(
        double[] knots,
        IEnumerable<string> designTerms,
        TimeVaryingEffect[] timeVarying,
        Func<string, Covariate> covariate
    ) =>
        [
            "(intercept)",
            .. RestrictedCubic.Terms("log(t)", knots.Length),
            .. designTerms,
            .. timeVarying.SelectMany(effect =>
                covariate(effect.Covariate)
                    .Terms()
                    .SelectMany(term => RestrictedCubic.Terms(term + ":log(t)", effect.Knots.Length))
            ),
        ];

    /// <summary>For each design column whose effect varies: its own coefficient, the first of its spline's, and that spline's knots.</summary>
    public IEnumerable<(int Main, int First, double[] Knots)> VaryingColumns() =>
        from effect in TimeVarying
        from main in Coefficients.Terms.Index()
        where
            main.Item == effect.Covariate
            || main.Item.StartsWith(effect.Covariate + "=", StringComparison.Ordinal)
            || main.Item.StartsWith(effect.Covariate + "[", StringComparison.Ordinal)
        let first = Array.IndexOf(Coefficients.Terms, main.Item + ":log(t)")
        where first >= 0
        select (main.Index, first, effect.Knots);

    public IEnumerable<double[]> AllKnots() => TimeVarying.Select(effect => effect.Knots).Prepend(Knots);
}

public sealed record TimeVaryingEffect(string Covariate, double[] Knots);
