using PredictionWeb.Reports;

namespace PredictionWeb.Batch;

/// <summary>A column of the short table: a rounded result under a heading in words.</summary>
public sealed record MainResult(ResultColumn Source, string Heading, Func<Point, string> Text)
{
    public string TextOf(Prediction? prediction) =>
        Point.Of(Source.CurveIn(prediction), Source.Time) is { } point ? Text(point) : "";
}

/// <summary>Chooses the few results that the calculator's page states first, each from one model.</summary>
internal static class MainResults
{
    public static MainResult[] Of(Calculator calculator, ResultColumn[] results)
    {
        var models = calculator.Models.ToDictionary(model => model.Name);
        var choice = new HeadlineChoice(calculator);
        bool ReadsOnset(Model model) => model.Inputs().Any(name => calculator.Covariate(name).Onset);

        // The outlook after years survived is a main result if the table tells of them, or if there is no other.
        var onsetModel = results.Select(result => models[result.Model]).FirstOrDefault(ReadsOnset);
        var dynamicModel = onsetModel ?? (choice.SurvivalModel is null ? choice.DynamicModel : null);

        bool IsMain(ResultColumn result)
        {
            var model = models[result.Model];
            return model.CurveNamed(result.Curve).Kind switch
            {
                CurveKind.Survival => model == choice.SurvivalModel,
                CurveKind.Cif => model == choice.SurvivalModel && model.Outcome.Causes.Length > 1,
                CurveKind.Rmtl => model == choice.TimeLostModel,
                CurveKind.DynamicSurvival => model == dynamicModel,
                CurveKind.HazardRatio => model == dynamicModel && !model.Gives(CurveKind.DynamicSurvival),
                _ => false,
            };
        }

        var main = results.Where(IsMain).OrderBy(result => models[result.Model].CurveNamed(result.Curve).Kind).ToList();
        if (main.Count == 0)
        {
            throw new RefusalException(
                "None of the main results is available at these years. Choose other years, or download all results.",
                "times"
            );
        }

        return [.. main.SelectMany(result => ColumnsOf(result, models[result.Model]))];
    }

    private static IEnumerable<MainResult> ColumnsOf(ResultColumn result, Model model)
    {
        var curve = model.CurveNamed(result.Curve);
        var subject = Prose.Capitalised(Subject(model, curve, result.Time));
        yield return curve.Kind switch
        {
            CurveKind.Rmtl => new(result, $"{subject} (months)", point =>
                $"{Wording.MonthsPerYear * point.Estimate:0}"
            ),
            CurveKind.HazardRatio => new(result, subject, point => $"{point.Estimate:0.00}"),
            _ => new(result, $"{subject} (%)", point => Percent(point.Estimate)),
        };

        var isSurvival = curve.Kind is CurveKind.Survival or CurveKind.DynamicSurvival;
        if (isSurvival && result.HasInterval)
        {
            yield return new(result, $"{subject} (95% confidence interval)", Interval);
        }
    }

    private static string Subject(Model model, CurveId curve, double time)
    {
        var eventFree = model.Outcome.EventFree;
        var years = Prose.Years(time);
        return curve.Kind switch
        {
            CurveKind.Cif => $"{model.Outcome.LabelOf(curve.Cause!)} within {years}",
            CurveKind.Rmtl => $"time lost to {model.Outcome.LabelOf(curve.Cause!)} within {years}",
            CurveKind.HazardRatio => $"hazard ratio if {eventFree} at {years}",
            CurveKind.DynamicSurvival =>
                $"{eventFree} at {Prose.Years(model.PeriodAt(time).To)} if {eventFree} at {years}",
            _ => $"{eventFree} at {years}",
        };
    }

    private static string Percent(double probability) => Wording.Count(Wording.People(probability));

    private static string Interval(Point point) =>
        point is { Lower: { } lower, Upper: { } upper } ? $"{Percent(lower)} to {Percent(upper)}" : "";
}
