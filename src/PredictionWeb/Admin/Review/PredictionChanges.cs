using PredictionWeb.Charts;
using PatientValues = System.Collections.Generic.Dictionary<string, string?>;

namespace PredictionWeb.Admin.Review;

/// <summary>How a version's predictions for one patient differ from the live version's.</summary>
public sealed class PredictionChanges(Calculator live, Calculator draft)
{
    private const double UsualHorizon = 5;
    private const int RoundTimesToTry = 10;

    /// <summary>Models that answer the same question under the same name.</summary>
    public IEnumerable<(Model Live, Model Draft)> ModelPairs() =>
        from model in draft.Models
        join old in live.Models on model.Name equals old.Name
        where model.PredictionWindow == old.PredictionWindow && model.HasSameCausesAs(old)
        select (old, model);

    /// <summary>
    /// One patient's values for both forms: the draft's example, completed from the live version's example.
    /// Null if no values mean the same to both.
    /// </summary>
    public PatientValues? Patient()
    {
        var examples = draft.Example.Concat(live.Example).DistinctBy(pair => pair.Key);
        var values = examples.ToDictionary(pair => pair.Key, string? (pair) => pair.Value);
        bool Accepts(Calculator calculator) => PatientReader.Problems(calculator, For(calculator, values)).Count == 0;
        return !draft.Covariates.Any(HasChangedUnit) && Accepts(live) && Accepts(draft) ? values : null;
    }

    /// <summary>Each curve that both versions give for the patient, with the draft's beside the live one's.</summary>
    public IEnumerable<(Chart Chart, string Change)> Curves(PatientValues patient)
    {
        var before = Predict(live, patient, times: null);
        var after = Predict(draft, patient, times: null);
        foreach (var (old, model) in ModelPairs())
        {
            foreach (var id in model.Curves().Where(id => IsCompared(model, id)))
            {
                if (CurveOf(before, old, id) is { } liveCurve && CurveOf(after, model, id) is { } draftCurve)
                {
                    var look = CurveLook.Of(draft, model, id);
                    var chart = Chart(look, look.Series(old, liveCurve), look.Series(model, draftCurve));
                    var change = DescribeChange(patient, old, model, id, look.Measure);
                    yield return (chart with { Title = $"{look.Title} ({model.Name})" }, change);
                }
            }
        }
    }

    /// <summary>
    /// Probabilities are compared. Time lost follows from them, so it is compared only in their absence.
    /// </summary>
    private static bool IsCompared(Model model, CurveId curve) =>
        curve.Kind switch
        {
            CurveKind.Survival or CurveKind.Cif or CurveKind.DynamicSurvival => true,
            CurveKind.Rmtl => model.Curves().Count() == 1,
            _ => false,
        };

    /// <summary>The time, nearest to the usual one, at which both models predict; null if there is none.</summary>
    private static double? SharedTime(Model old, Model model)
    {
        var usualTime = model.PredictionWindow is null ? UsualHorizon : 0;
        var candidates = Times.RoundGrid(0, model.Range.To, RoundTimesToTry).Concat(old.DefaultTimes());
        var shared = candidates.Where(time => model.Answers(time) && old.Answers(time)).ToList();
        return shared.Count == 0 ? null : shared.MinBy(time => Math.Abs(time - usualTime));
    }

    private static Prediction Predict(Calculator calculator, PatientValues patient, double[]? times) =>
        Predictor.Predict(calculator, PatientReader.Read(calculator, For(calculator, patient)), times);

    private static Curve? CurveOf(Prediction prediction, Model model, CurveId curve) =>
        prediction.Models.GetValueOrDefault(model.Name)?.Curves.GetValueOrDefault(curve.Name);

    private static PatientValues For(Calculator calculator, PatientValues values) =>
        values.Where(pair => calculator.Covariates.Any(covariate => covariate.Name == pair.Key)).ToDictionary();

    private bool HasChangedUnit(Covariate covariate)
    {
        var oldUnit = live.Covariates.FirstOrDefault(old => old.Name == covariate.Name)?.Unit;
        return oldUnit is not null && covariate.Unit is not null && oldUnit != covariate.Unit;
    }

    private LineChart Chart(CurveLook look, Series liveSeries, Series draftSeries)
    {
        var liveLabel = $"Version {live.Version} (live)";
        var before = liveSeries with { Label = liveLabel, Colour = Palette.Muted, Stroke = Stroke.Dashed };
        var after = draftSeries with { Label = $"Version {draft.Version}" };
        return look.Chart([before, after]);
    }

    private string DescribeChange(PatientValues patient, Model old, Model model, CurveId curve, Measure measure)
    {
        const string noSharedTime = "There is no time at which both versions predict.";
        if (SharedTime(old, model) is not { } time)
        {
            return noSharedTime;
        }

        var before = CurveOf(Predict(live, patient, [time]), old, curve)?.Estimate;
        var after = CurveOf(Predict(draft, patient, [time]), model, curve)?.Estimate;
        if (before is not [var from] || after is not [var to])
        {
            return noSharedTime;
        }

        var unit = measure == Measure.Years ? " years" : "";
        return $"At {Prose.Years(time)}: {Figures.Value(from, measure)} becomes {Figures.Value(to, measure)}{unit}.";
    }
}
