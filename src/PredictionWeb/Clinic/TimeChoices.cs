namespace PredictionWeb.Clinic;

/// <summary>Which of a calculator's models lead the page, and the times that they can answer.</summary>
public sealed class TimeChoices
{
    private const double UsualSurvivalHorizon = 5;
    private const double UsualTimeLostHorizon = 10;
    private const int LastYearOffered = 100;
    private const int FewestWholeYears = 3;
    private const int FineGridSteps = 8;

    public TimeChoices(Calculator calculator)
    {
        SurvivalModel = ChooseSurvivalModel(calculator.Models);
        DynamicModel = ChooseDynamicModel(calculator.Models, SurvivalModel);
        TimeLostModel = ChooseTimeLostModel(calculator.Models);

        var horizonModel = SurvivalModel ?? TimeLostModel;
        Horizons = horizonModel is null ? [] : [.. RoundTimes(horizonModel).Where(time => time > 0)];
        Survived = DynamicModel is null ? [] : YearsSurvived(DynamicModel, offersZero: Horizons.Length > 0);
        DefaultHorizon = Nearest(Horizons, SurvivalModel is null ? UsualTimeLostHorizon : UsualSurvivalHorizon);
        DefaultSurvived = Nearest(Survived, 0);
    }

    public Model? SurvivalModel { get; }

    public Model? DynamicModel { get; }

    public Model? TimeLostModel { get; }

    public double[] Horizons { get; }

    public double[] Survived { get; }

    public double DefaultHorizon { get; }

    public double DefaultSurvived { get; }

    public static double Nearest(double[] choices, double years) =>
        choices.DefaultIfEmpty(0).MinBy(choice => Math.Abs(choice - years));

    /// <summary>The model's curves of one kind for single causes, in the order of the causes.</summary>
    public static CurveId[] CurvesByCause(Model model, CurveKind kind) =>
        [.. model.Outcome.Causes.Select(cause => new CurveId(kind, cause.Name)).Intersect(model.Curves())];

    /// <summary>The whole years that a model answers; finer times if there are too few of them.</summary>
    public static double[] RoundTimes(Model model)
    {
        if (!model.IsContinuous)
        {
            return model.DefaultTimes();
        }

        var lastYear = (int)Math.Min(model.Range.To, LastYearOffered);
        var years = Enumerable.Range(0, lastYear + 1).Select(year => (double)year).Where(model.Answers).ToArray();
        return years.Length >= FewestWholeYears
            ? years
            : Times.RoundGrid(model.Range.From, model.Range.To, FineGridSteps);
    }

    /// <summary>A model of the main outcome, and if possible one that gives each cause's risk.</summary>
    private static Model? ChooseSurvivalModel(Model[] models)
    {
        var candidates = Array.FindAll(models, model => model.Gives(CurveKind.Survival));
        if (candidates.Length == 0)
        {
            return null;
        }

        var mainOutcome = (Array.Find(candidates, model => model.AtMost is null) ?? candidates[0]).Outcome;
        return candidates
            .Where(model => model.Outcome.SameAs(mainOutcome))
            .OrderByDescending(model => model.Gives(CurveKind.Cif))
            .ThenByDescending(model => model.AtMost is null)
            .First();
    }

    /// <summary>If possible a model that gives absolute survival, and then one of the main outcome.</summary>
    private static Model? ChooseDynamicModel(Model[] models, Model? survivalModel) =>
        models
            .Where(model => model.Gives(CurveKind.HazardRatio))
            .OrderByDescending(model => model.Gives(CurveKind.DynamicSurvival))
            .ThenByDescending(model => survivalModel is null || survivalModel.Outcome.SameAs(model.Outcome))
            .FirstOrDefault();

    /// <summary>If possible a model of time lost itself, not one that derives it from survival.</summary>
    private static Model? ChooseTimeLostModel(Model[] models)
    {
        var candidates = Array.FindAll(models, model => model.Gives(CurveKind.Rmtl));
        return Array.Find(candidates, model => !model.Gives(CurveKind.Survival)) ?? candidates.FirstOrDefault();
    }

    private static double[] YearsSurvived(Model model, bool offersZero)
    {
        var years = RoundTimes(model);
        double[] offered = offersZero ? [.. years, 0] : years;
        return [.. offered.Distinct().Order()];
    }
}
