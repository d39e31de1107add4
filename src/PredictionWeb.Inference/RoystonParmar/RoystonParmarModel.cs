using System.Numerics.Tensors;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.CompetingRisks;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Inference.Splines;

namespace PredictionWeb.Inference.RoystonParmar;

/// <summary>
/// g(S(t | z)) = spline(log t) + z'β (Royston and Parmar), for all causes together or for each cause separately.
/// </summary>
public sealed record RoystonParmarModel : Model
{
    private const double NegligibleHazard = 1e-7;
    private const double EarliestStart = 1e-100;
    private const double StartSearchFactor = 20;
    private const int EffectTimeSteps = 60;
    private const double UsualHorizon = 5;
    private const double VisibleRise = 0.01;

    public required SurvivalScale Scale { get; init; }

    public required bool ByCause { get; init; }

    /// <summary>One fit, or one for each cause.</summary>
    public required SplineFit[] Fits { get; init; }

    internal override string MethodTitle => ByCause ? "Royston-Parmar model for each cause" : "Royston-Parmar model";

    internal override string Subject =>
        ByCause && Outcome.Causes.Length > 1 ? $"{base.Subject}, and each cause's risk" : base.Subject;

    public override IEnumerable<CurveId> Curves() =>
        ByCause ? IncidenceCurves.Ids(Outcome) : [CurveId.Survival, CurveId.Hazard, CurveId.Rmst];

    public override string Formula(Calculator calculator) => Formula(calculator, ExactKnots);

    /// <summary>A fitted spline's outer knots are the first and the last event. A paper's knots are kept.</summary>
    public override string PublicFormula(Calculator calculator) =>
        Formula(calculator, HasCovariance ? RoundKnots : ExactKnots);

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
        var blocks = gradients ? Fits.Length : 0;
        var curves = IncidenceCurves.Trace(incidence, hazards, outcome, times, blocks, hazardAtZero: false);
        if (incidence.NegativeFrom is { } turn && IsWorthNoting(turn, hazards, incidence))
        {
            var message =
                $"Near {Prose.Years(turn)} the fitted survival would rise, which is impossible, so it is held level. "
                + "The model fits this patient poorly after that time.";
            notices.Add(new(Notice.NotMonotone, message, Name));
        }

        if (ByCause)
        {
            return curves;
        }

        // The single fit was traced as if it were the first cause.
        var cause = outcome.Causes[0].Name;
        var survival = curves.First(curve => curve.Id == CurveId.Survival);
        var hazard = curves.First(curve => curve.Id == CurveId.HazardOf(cause));
        var timeLost = curves.First(curve => curve.Id == CurveId.Rmtl(cause));
        if (incidence.NegativeFrom is null)
        {
            survival = ClosedFormSurvival(hazards[0], survival);
        }

        return [survival, hazard with { Id = CurveId.Hazard }, RestrictedMean(timeLost)];
    }

    public override IEnumerable<KeyValuePair<string, Coefficient>> CoefficientTable() =>
        Fits.SelectMany((fit, k) => fit.Coefficients.Table(TermPrefix(k)));

    /// <summary>At 5 years, or halfway through a shorter follow-up.</summary>
    public override IEnumerable<MainEffects> MainEffects(Calculator calculator)
    {
        var time = Range.To >= UsualHorizon ? UsualHorizon : Times.RoundStep(Range.To / 4);
        var measure = Scale switch
        {
            SurvivalScale.Hazard => "Ratio of cumulative hazards",
            SurvivalScale.Odds => "Odds ratio",
            _ => "Difference in probits",
        };
        return Fits.Select(
            (fit, k) =>
                new MainEffects(
                    ByCause ? Prose.Capitalised(Outcome.Causes[k].Label) : "",
                    fit.TimeVarying.Length == 0 ? measure : $"{measure} at {Prose.Years(time)}",
                    IsRatio: Scale != SurvivalScale.Normal,
                    fit.EffectsAt(time, DesignTerms(calculator))
                )
        );
    }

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
            var firstEvent = Math.Min(Math.Exp(fit.Knots[0]), PublicValues.Range(this).To);
            var shown = PublicValues.Years(new(firstEvent, PublicValues.Range(this).To));
            var times = Times.RoundGrid(shown.From, shown.To, EffectTimeSteps);
            foreach (var (main, first, knots) in fit.VaryingColumns())
            {
                var term = TermPrefix(k) + fit.Coefficients.Terms[main];
                var effect = VaryingEffect(k, main, first, knots, times);
                yield return new(term, EffectKind.TimeVarying, measure, effect.WithIntervals(this));
            }
        }
    }

    public override bool IsValid(Calculator calculator)
    {
        var hasEveryFit = Fits.Length == (ByCause ? Outcome.Causes.Length : 1);
        return Range.From == 0 && hasEveryFit && Fits.All(fit => IsValid(fit, calculator));
    }

    protected override double[][]? CovarianceOf(int block) => Fits[block].Coefficients.Covariance;

    private bool IsValid(SplineFit fit, Calculator calculator)
    {
        var knotsAscend = fit.AllKnots().All(knots => knots.Length > 1 && Times.Ascend(knots));
        var variesKnownCovariates = fit.TimeVarying.All(effect => Covariates.Contains(effect.Covariate));
        if (!knotsAscend || !variesKnownCovariates)
        {
            return false;
        }

        var terms = SplineFit.Terms(fit.Knots, DesignTerms(calculator), fit.TimeVarying, calculator.Covariate);
        var hasCovariance = fit.Coefficients.Covariance is not null;
        return fit.Coefficients.Match(terms) && hasCovariance == HasCovariance;
    }

    /// <summary>
    /// Tuning lets every effect change with time, so where the hazard is near 0 it often dips just below. That is worth
    /// a notice only if holding survival level changes it visibly, or if it happens before the first event.
    /// </summary>
    private bool IsWorthNoting(double turn, SplineHazard[] hazards, Incidence incidence)
    {
        var startsEarly = Fits.All(fit => Math.Log(turn) <= fit.Knots[0]);
        if (Tuning is null || startsEarly)
        {
            return true;
        }

        var unheld = Math.Exp(-hazards.Sum(hazard => hazard.Cumulative(incidence.Time)));
        return unheld - incidence.Survival > VisibleRise;
    }

    private string TermPrefix(int fit) => ByCause ? Outcome.Causes[fit].Name + "/" : "";

    /// <summary>
    /// The effect of one design column on g(S), for an entry of <see cref="SplineFit.VaryingColumns"/>.
    /// </summary>
    private LinearisedCurve VaryingEffect(int fit, int main, int first, double[] knots, double[] times)
    {
        var coefficients = Fits[fit].Coefficients.Values;
        var values = new double[times.Length];
        var gradients = new double[]?[times.Length][];
        for (var i = 0; i < times.Length; i++)
        {
            var design = TimePowers.Unit(main, coefficients.Length);
            RestrictedCubic.Evaluate(Math.Log(times[i]), knots, design.AsSpan(first));
            values[i] = TensorPrimitives.Dot<double>(design, coefficients);
            gradients[i] = new double[]?[Fits.Length];
            gradients[i][fit] = design;
        }

        return new(CurveId.Survival, times, values, HasCovariance ? gradients : null, IntervalScale.Identity);
    }

    private static string ExactKnots(double[] logKnots) =>
        $"at {Prose.List(logKnots.Select(knot => Math.Exp(knot).ToString("G4")))} years";

    private static string RoundKnots(double[] logKnots)
    {
        var years = PublicValues.Knots(Array.ConvertAll(logKnots, Math.Exp), mustBePositive: true);
        return $"at about {Prose.List(years.Select(Prose.Number))} years";
    }

    private string Formula(Calculator calculator, Func<double[], string> positions)
    {
        var predictor = Scale switch
        {
            SurvivalScale.Hazard => "log of the cumulative hazard",
            SurvivalScale.Odds => "log odds of the event",
            _ => "probit of the risk",
        };
        var knots = string.Join("; ", Fits.Select((_, index) => DescribeKnots(index, calculator, positions)));
        return $"The {predictor} at t years is the sum of the terms below. "
            + $"The restricted cubic spline in log(t) has knots {knots}.";
    }

    private string DescribeKnots(int fit, Calculator calculator, Func<double[], string> positions)
    {
        var cause = ByCause ? $" for {Outcome.Causes[fit].Label}" : "";
        var varying =
            from effect in Fits[fit].TimeVarying
            where effect.Knots.Length > 2
            let title = Prose.Lower(calculator.Covariate(effect.Covariate).Title)
            select $", and {positions(effect.Knots)} for the changing effect of {title}";
        return positions(Fits[fit].Knots) + cause + string.Concat(varying);
    }

    /// <summary>
    /// The hazard may be unbounded at 0, so integration starts in log time where the cumulative hazard is still
    /// negligible.
    /// </summary>
    private Incidence Start(SplineHazard[] hazards, double[] times, bool gradients)
    {
        var logKnots = Fits.SelectMany(fit => fit.AllKnots()).SelectMany(spline => spline);
        var knots = logKnots.Distinct().Order().Select(Math.Exp).ToArray();
        var incidence = new Incidence(hazards, knots, logTime: true, gradients);
        var firstPositive = Array.FindIndex(times, time => time > 0);
        if (firstPositive < 0)
        {
            return incidence;
        }

        var start = Math.Min(knots[0], times[firstPositive]);
        while (MustStartBefore(start, hazards))
        {
            start /= StartSearchFactor;
        }

        incidence.BeginAt(start, Array.ConvertAll(hazards, hazard => hazard.Cumulative(start)));
        return incidence;
    }

    private static bool MustStartBefore(double time, SplineHazard[] hazards)
    {
        var cumulative = hazards.Sum(hazard => hazard.Cumulative(time));
        var hasHazardBefore = time > EarliestStart && cumulative > NegligibleHazard;
        return hasHazardBefore && hazards.All(hazard => hazard.At(time, default) >= 0);
    }

    /// <summary>On the model's own scale, the delta method's interval is that of the linear predictor.</summary>
    private LinearisedCurve ClosedFormSurvival(SplineHazard hazard, LinearisedCurve curve)
    {
        var firstPositive = curve.Times is [0, ..] ? 1 : 0;
        for (var i = firstPositive; i < curve.Times.Length; i++)
        {
            var (survival, gradient) = hazard.Survival(curve.Times[i]);
            curve.Values[i] = survival;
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

    /// <summary>RMST(t) = t - RMTL(t).</summary>
    private static LinearisedCurve RestrictedMean(LinearisedCurve timeLost)
    {
        static double[]?[] Negated(double[]?[] gradient) => [Array.ConvertAll(gradient[0]!, slope => -slope)];
        double[] values = [.. timeLost.Times.Zip(timeLost.Values, (time, lost) => time - lost)];
        var gradients = timeLost.Gradients?.Select(Negated).ToArray();
        return new(CurveId.Rmst, timeLost.Times, values, gradients, timeLost.Scale);
    }
}
