namespace PredictionWeb.Reports.ModelCards;

/// <summary>
/// What the clinic is told of the notices of a fit or a validation. Their own messages are for the statistician: they hold small counts,
/// line numbers and cells of the file. So each code has one fixed sentence, and a code that has none is not shown.
/// </summary>
internal static class PublicNotices
{
    private static readonly Dictionary<string, string> Sentences = new()
    {
        [Notice.FewEvents] =
            "There were few events, at least at some times or in some groups, so figures there are rough.",
        [Notice.PoorFit] = "The time lost fits the cohort poorly at the earliest times, so trust the later times more.",
        [Notice.CoarseTimes] =
            "Follow-up was recorded in coarse steps, so results may be off by more than their intervals show.",
        [Notice.UnstableWeights] = "Few patients were followed to the latest times, so trust the earlier times more.",
        [Notice.CensoringDependsOnCovariate] =
            "Some kinds of patient were followed for longer than others, which may bias the time lost.",
        [Notice.RepeatedPatients] =
            "Some patients may have been counted more than once, which would make intervals too narrow.",
        [Notice.DoubtfulFollowUp] = "Some follow-up times in the cohort looked implausible.",
        [Notice.NotMonotone] =
            "For some patients the fitted survival would rise with time. It is held level, and the result says so.",
        [Notice.Ungrouped] =
            "The oldest patients' ages were recorded only as a group, so results at those ages rest on an estimate.",
        [Notice.OpenGroup] = "Values recorded as an open group, such as 90+, were read as that group's lowest value.",
        [Notice.OutsideFollowUp] = "The cohort's follow-up does not cover every time that the calculator was made for.",
        [Notice.OutsideTrainingRange] =
            "Some patients lay outside the range of those that the calculator was developed on.",
        [Notice.OtherLevels] =
            "The cohort's categories are not all the calculator's, so some kinds of patient are missing from these figures.",
        [Notice.AssumedOutcome] = "The cohort names its outcome differently, and it was taken to be the calculator's.",
        [Notice.NoBaseline] = "The model gives no absolute survival, so only its ranking of patients was judged.",
        [Notice.NotRecalibrated] =
            "Some of the original calculator's models could not be recalibrated on this cohort, and are left out of this version.",
    };

    /// <summary>Where the calculator has several models, a sentence starts with the numbers of those that it concerns.</summary>
    public static IEnumerable<Notice> Of(Calculator calculator, IEnumerable<Notice> notices) =>
        from notice in notices
        where Sentences.ContainsKey(notice.Code)
        group Array.Find(calculator.Models, model => model.Name == notice.Model)?.Name by notice.Code into same
        let which = same.Contains(null) || calculator.Models.Length == 1
            ? ""
            : $"{Prose.Capitalised(ModelWords.Numbers(calculator, [.. same.Distinct()]))}: "
        select new Notice(same.Key, which + Sentences[same.Key]);
}
