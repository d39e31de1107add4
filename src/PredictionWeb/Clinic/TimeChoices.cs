namespace PredictionWeb.Clinic;

/// <summary>Which of a calculator's models lead the page, and the horizons and years survived that they can answer.</summary>
public sealed class TimeChoices
{
    public TimeChoices(Calculator calculator)
    {
        var survival = calculator
            .Models.Where(model => model.CurveNames().Contains(CurveName.Survival))
            .OrderBy(model => model.AtMost is not null)
            .ToList();
        SurvivalModel = survival
            .Where(model => model.Outcome.SameAs(survival[0].Outcome))
            .OrderBy(model => !SplitsByCause(model))
            .FirstOrDefault();
        DynamicModel = calculator
            .Models.Where(model => model.CurveNames().Contains(CurveName.HazardRatio))
            .OrderBy(model =>
                (
                    !model.CurveNames().Contains(CurveName.DynamicSurvival),
                    SurvivalModel?.Outcome.SameAs(model.Outcome) == false
                )
            )
            .FirstOrDefault();
        TimeLostModel = calculator
            .Models.Where(model => TimeLostCurves(model).Any())
            .OrderBy(model => model.CurveNames().Contains(CurveName.Survival))
            .FirstOrDefault();

        Horizons = (SurvivalModel ?? TimeLostModel) is { } lead ? [.. RoundTimes(lead).Where(time => time > 0)] : [];
        Survived = DynamicModel is null
            ? []
            : [.. RoundTimes(DynamicModel).Concat(Horizons.Length > 0 ? [0] : []).Distinct().Order()];
        (DefaultHorizon, DefaultSurvived) = (Nearest(Horizons, SurvivalModel is null ? 10 : 5), Nearest(Survived, 0));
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

    public static bool SplitsByCause(Model model) =>
        model.CurveNames().Contains(CurveName.Cif(model.Outcome.Causes[0].Name));

    public static IEnumerable<string> TimeLostCurves(Model model) =>
        model.Outcome.Causes.Select(cause => CurveName.Rmtl(cause.Name)).Intersect(model.CurveNames());

    /// <summary>The whole years that a model answers; finer times if it spans hardly any.</summary>
    public static double[] RoundTimes(Model model)
    {
        double[] years =
        [
            .. Enumerable
                .Range(0, (int)Math.Min(model.Range.To, 100) + 1)
                .Select(year => (double)year)
                .Where(model.Answers),
        ];
        return !model.IsContinuous ? model.DefaultTimes()
            : years.Length > 2 ? years
            : Times.RoundGrid(model.Range.From, model.Range.To, 8);
    }
}
