namespace PredictionWeb.Reports.ModelCards;

/// <summary>
/// What the clinic is told of the notices of a fit or a validation. The full messages are for the statistician: they
/// hold small counts, line numbers and cells of the file. So each code has a fixed text, and a code without one is
/// not shown.
/// </summary>
internal static class PublicNotices
{
    private static readonly Dictionary<string, string> Sentences = new()
    {
        [Notice.FewEvents] = "There were few events at some times or in some groups, so results there are imprecise.",
        [Notice.Imputed] =
            "Some values were missing, and were imputed from each patient's other values. "
            + "The table of patient characteristics gives their number.",
        [Notice.PoorFit] =
            "The model of time lost fits the cohort poorly at the earliest times. Later times are more reliable.",
        [Notice.CoarseTimes] =
            "Follow-up was recorded in large steps, so errors may be larger than the confidence intervals show.",
        [Notice.UnstableWeights] = "Few patients were followed to the latest times. Earlier times are more reliable.",
        [Notice.CensoringDependsOnCovariate] =
            "Some groups of patients were followed for longer than others, which may bias the time lost.",
        [Notice.RepeatedPatients] =
            "Some patients may have been counted more than once, which would make confidence intervals too narrow.",
        [Notice.DoubtfulFollowUp] = "Some follow-up times in the cohort looked implausible.",
        [Notice.NotMonotone] =
            "For some patients the fitted survival would rise with time. It is kept constant, and the result says so.",
        [Notice.Ungrouped] =
            "The oldest patients' ages were recorded only as a group, so results at those ages depend on an estimate.",
        [Notice.OpenGroup] = "Values recorded as an open group, such as 90+, were read as that group's lowest value.",
        [Notice.OutsideFollowUp] = "The cohort's follow-up does not cover every time that the calculator was made for.",
        [Notice.OutsideTrainingRange] =
            "Some patients had values outside the range of the cohort that the calculator was developed on.",
        [Notice.OtherLevels] =
            "The cohort's categories differ from the calculator's, so these results omit some groups of patients.",
        [Notice.AssumedOutcome] =
            "The cohort has another name for its outcome. It was assumed to be the same as the calculator's outcome.",
        [Notice.NoBaseline] = "The model gives no absolute survival, so only its ranking of patients was assessed.",
        [Notice.NotRecalibrated] =
            "Some models of the original calculator could not be recalibrated on this cohort. "
            + "They are not part of this version.",
    };

    public static IEnumerable<Notice> Of(Calculator calculator, IEnumerable<Notice> notices) =>
        notices
            .Where(notice => Sentences.ContainsKey(notice.Code))
            .GroupBy(notice => notice.Code, notice => notice.Model)
            .Select(models => new Notice(models.Key, Prefix(calculator, models) + Sentences[models.Key]));

    /// <summary>"Models 1 and 2: ", where a notice concerns particular models among several.</summary>
    private static string Prefix(Calculator calculator, IEnumerable<string?> modelNames)
    {
        var names = modelNames.Distinct().ToList();
        var concernsOnlyModels = names.TrueForAll(name => calculator.Models.Any(model => model.Name == name));
        return concernsOnlyModels && calculator.Models.Length > 1
            ? $"{Prose.Capitalised(ModelWords.Numbers(calculator, names))}: "
            : "";
    }
}
