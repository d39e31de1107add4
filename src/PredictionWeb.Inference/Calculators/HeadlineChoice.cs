using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// Which model gives a calculator's headline, and at which time, before the user chooses anything. The clinic page
/// shows this figure first, and the verdict judges it.
/// </summary>
public sealed class HeadlineChoice
{
    private const double UsualSurvivalHorizon = 5;
    private const double UsualTimeLostHorizon = 10;
    private const int LastYearOffered = 100;
    private const int FewestWholeYears = 3;
    private const int FineGridSteps = 8;
    private const int RoundDecimals = 3;

    public HeadlineChoice(Calculator calculator)
    {
        SurvivalModel = ChooseSurvivalModel(calculator.Models);
        DynamicModel = ChooseDynamicModel(calculator);
        TimeLostModel = ChooseTimeLostModel(calculator.Models);

        var horizonModel = SurvivalModel ?? TimeLostModel;
        var supported = SupportedHorizon(calculator);
        Horizons = horizonModel is null ? [] : HorizonsOf(horizonModel, supported);
        DefaultHorizon = ChooseHorizon(supported);

        var isConditional = Horizons.Length == 0;
        Model = (isConditional ? DynamicModel : horizonModel) ?? calculator.Models[0];
        Time = isConditional ? RoundTimes(Model)[0] : DefaultHorizon;
    }

    public Model? SurvivalModel { get; }

    /// <summary>The model for a patient who has survived some years, and of whom nothing more is known.</summary>
    public Model? DynamicModel { get; }

    public Model? TimeLostModel { get; }

    /// <summary>The horizons that the page offers; none if every model predicts from the years survived.</summary>
    public double[] Horizons { get; }

    /// <summary>The usual horizon, or the last one to which the cohort was well followed if that is earlier.</summary>
    public double DefaultHorizon { get; }

    /// <summary>The model behind the headline.</summary>
    public Model Model { get; }

    /// <summary>The curve of <see cref="Model"/> that the headline states.</summary>
    public CurveId Curve => Model == SurvivalModel ? CurveId.Survival : Model.Curves().First();

    /// <summary>The default horizon, or the first of the years survived if there are no horizons.</summary>
    public double Time { get; }

    public static double Nearest(double[] choices, double years) =>
        choices.DefaultIfEmpty(0).MinBy(choice => Math.Abs(choice - years));

    /// <summary>The whole years that a model answers; finer times if there are too few of them.</summary>
    public static double[] RoundTimes(Model model)
    {
        if (!model.IsContinuous)
        {
            return model.DefaultTimes();
        }

        var lastYear = (int)Math.Min(model.Range.To, LastYearOffered);
        var years = Enumerable.Range(0, lastYear + 1).Select(year => (double)year).Where(model.Answers).ToArray();
        if (years.Length >= FewestWholeYears)
        {
            return years;
        }

        // The grid holds both ends of the range, which are seldom round.
        var grid = Times.RoundGrid(model.Range.From, model.Range.To, FineGridSteps);
        var round = Array.FindAll(grid, time => Times.Tied(time, Math.Round(time, RoundDecimals)));
        return round.Length > 1 ? round : grid;
    }

    /// <summary>A paper's own horizons are kept. A file of format 1 has only the median follow-up to go by.</summary>
    private static double SupportedHorizon(Calculator calculator)
    {
        var cohort = calculator.Recipe is null ? null : calculator.Cohort;
        return cohort?.WellFollowedUntil ?? cohort?.MedianFollowUp ?? double.PositiveInfinity;
    }

    /// <summary>The round times above 0, led by a shorter one if the follow-up supports none of them.</summary>
    private static double[] HorizonsOf(Model model, double supported)
    {
        var horizons = Array.FindAll(RoundTimes(model), time => time > 0);
        if (horizons.Length == 0 || supported <= 0 || Times.AtMost(horizons[0], supported))
        {
            return horizons;
        }

        const double LargestRoundingUp = 2.5;
        var shorter = Times.RoundStep(supported / LargestRoundingUp);
        return model.Answers(shorter) ? [shorter, .. horizons] : horizons;
    }

    /// <summary>
    /// A model of the main outcome. If there are several causes, one that gives each cause's risk. Among equals, a
    /// spline model comes before a surface over age.
    /// </summary>
    private static Model? ChooseSurvivalModel(Model[] models)
    {
        var candidates = Array.FindAll(models, model => model.Gives(CurveKind.Survival));
        if (candidates.Length == 0)
        {
            return null;
        }

        var mainOutcome = (Array.Find(candidates, model => model.AtMost is null) ?? candidates[0]).Outcome;
        var hasSeveralCauses = mainOutcome.Causes.Length > 1;
        return candidates
            .Where(model => model.Outcome.SameAs(mainOutcome))
            .OrderByDescending(model => hasSeveralCauses && model.Gives(CurveKind.Cif))
            .ThenByDescending(model => model.AtMost is null)
            .ThenByDescending(model => model.AgeCovariate is null)
            .First();
    }

    /// <summary>If possible a model of time lost itself, not one that derives it from survival.</summary>
    private static Model? ChooseTimeLostModel(Model[] models)
    {
        var candidates = Array.FindAll(models, model => model.Gives(CurveKind.Rmtl));
        return Array.Find(candidates, model => !model.Gives(CurveKind.Survival)) ?? candidates.FirstOrDefault();
    }

    /// <summary>If possible a model that gives absolute survival, of the main outcome, and reads no onset.</summary>
    private Model? ChooseDynamicModel(Calculator calculator) =>
        calculator
            .Models.Where(model => model.PredictionWindow is not null)
            .OrderByDescending(model => model.Gives(CurveKind.DynamicSurvival))
            .ThenByDescending(model => SurvivalModel is null || SurvivalModel.Outcome.SameAs(model.Outcome))
            .ThenBy(model => model.Inputs().Any(name => calculator.Covariate(name).Onset))
            .FirstOrDefault();

    private double ChooseHorizon(double supported)
    {
        var usual = SurvivalModel is null ? UsualTimeLostHorizon : UsualSurvivalHorizon;
        var followed = Array.FindAll(Horizons, horizon => Times.AtMost(horizon, supported));
        return followed.Length > 0 ? Nearest(followed, usual) : Horizons.FirstOrDefault();
    }
}
