namespace PredictionWeb.Clinic;

/// <summary>What a calculator can be told about the time since its origin, and which of its models take that.</summary>
public sealed class SinceThen
{
    private readonly Calculator calculator;

    /// <summary>The model for a patient of whom only the years survived are known.</summary>
    private readonly Model? plainModel;

    public SinceThen(Calculator calculator, HeadlineChoice choices)
    {
        this.calculator = calculator;
        plainModel = choices.DynamicModel;
        Models =
        [
            .. calculator
                .Models.Where(model => model.PredictionWindow is not null)
                .OrderByDescending(model => model.Gives(CurveKind.DynamicSurvival))
                .ThenByDescending(model => model.Outcome.SameAs(plainModel!.Outcome))
                .ThenByDescending(model => ReadBy(model).Count())
                .ThenByDescending(model => model.Gives(CurveKind.DynamicCif)),
        ];

        var read = Models.SelectMany(ReadBy).ToList();
        Covariates = Array.FindAll(calculator.Covariates, read.Contains);
        Years = Models.Length == 0 ? [] : YearsOf(Models[0], offersZero: choices.Horizons.Length > 0);
    }

    /// <summary>The models that predict from the years survived. The one that knows most comes first.</summary>
    public Model[] Models { get; }

    /// <summary>The onsets and the repeated measurements that those models read.</summary>
    public Covariate[] Covariates { get; }

    public IEnumerable<Covariate> Onsets => Covariates.Where(covariate => covariate.Onset);

    /// <summary>The years survived that can be chosen.</summary>
    public double[] Years { get; }

    public double DefaultYears => Years.FirstOrDefault();

    /// <summary>The covariates of a model that can change after time 0.</summary>
    public IEnumerable<Covariate> ReadBy(Model model) =>
        model.Inputs().Select(calculator.Covariate).Where(covariate => covariate.Onset || covariate.Updated);

    public bool ReadsMeasurements(Model model) => ReadBy(model).Any(covariate => covariate.Updated);

    /// <summary>Whether there is an answer after these years for a patient whose onsets are not known.</summary>
    public bool AnswersWithoutOnsets(double years) =>
        plainModel is not null && plainModel.Answers(years) && !ReadBy(plainModel).Any(covariate => covariate.Onset);

    private static double[] YearsOf(Model model, bool offersZero)
    {
        var years = HeadlineChoice.RoundTimes(model);
        double[] offered = offersZero ? [.. years, 0] : years;
        return [.. offered.Distinct().Order()];
    }
}
