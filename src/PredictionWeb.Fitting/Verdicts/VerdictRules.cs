using PredictionWeb.Fitting.Cohorts;

namespace PredictionWeb.Fitting.Verdicts;

/// <summary>Gives a new calculator its verdict, from its cross-validation and the notices of its fit.</summary>
internal static class VerdictRules
{
    private const string NotAskedFor =
        "The recipe asks for no cross-validation, so the accuracy is unknown. Add \"validation\": {} to the recipe.";

    /// <summary>Notices about the data that a reviewer must weigh, but that can have a harmless cause.</summary>
    private static readonly string[] RemarkCodes =
    [
        Notice.RepeatedPatients,
        Notice.UnevenExclusion,
        Notice.UnmatchedValue,
        Notice.DoubtfulFollowUp,
    ];

    public static Verdict OfFit(Calculator calculator, Study study, FitContext context)
    {
        var headline = new HeadlineChoice(calculator);
        var options = study.Recipe.Models.First(model => model.Name == headline.Model.Name);
        var cohort = study.CohortOf(options);
        var checks = new Checks(headline.Model, cohort) { CanRefit = true };
        if (CrossValidationOf(calculator) is not null)
        {
            SampleSize.CheckFit(headline, cohort, checks, context);
        }

        return Conclude(calculator, headline, checks, inherited: []);
    }

    /// <summary>
    /// The effects are still the source's, so doubts about its data remain. Its other failures remain until a
    /// cross-validation on the new cohort replaces them.
    /// </summary>
    public static Verdict OfRecalibration(Calculator calculator, Calculator source, Dictionary<string, Study> studies)
    {
        var headline = new HeadlineChoice(calculator);
        var cohort = studies[headline.Model.Name].Cohort;
        var checks = new Checks(headline.Model, cohort);
        SampleSize.CheckBaseline(cohort, checks);

        var isValidated = CrossValidationOf(calculator) is not null;
        var failures = (source.Verdict?.Findings ?? []).Where(finding => finding.Level == VerdictLevel.Failed);
        var remaining = failures.Where(finding => !isValidated || IsDoubt(finding.Code));
        return Conclude(calculator, headline, checks, remaining.Select(Inherited));
    }

    private static Verdict Conclude(
        Calculator calculator,
        HeadlineChoice headline,
        Checks checks,
        IEnumerable<Finding> inherited
    )
    {
        var report = CrossValidationOf(calculator);
        var time = report is null ? null : AccuracyChecks.Run(calculator, headline, report, checks);
        List<Finding> findings = [.. Doubts(calculator), .. inherited, .. checks.Findings, .. Remarks(calculator)];
        if (report is null)
        {
            findings.Add(
                new(Notice.NotValidated, NotAskedFor)
                {
                    Level = VerdictLevel.Unchecked,
                    Evidence = EvidenceKind.Accuracy,
                    Remedy = new(RemedyKind.Validate),
                }
            );
        }

        Finding[] ordered = [.. findings.OrderByDescending(finding => finding.Level), .. MissingWords.Of(calculator)];
        var worst = ordered.Length > 0 ? ordered[0].Level : VerdictLevel.Passed;
        var isUnchecked = report is null && worst != VerdictLevel.Failed;

        // Good figures mean nothing where the data are in doubt.
        var hasDoubts = findings.Exists(finding => IsDoubt(finding.Code));
        return new(isUnchecked ? VerdictLevel.Unchecked : worst, ordered)
        {
            Model = time is null ? null : headline.Model.Name,
            Curve = time is null ? null : headline.Curve.Name,
            Time = time,
            ChecksPassed = hasDoubts ? [] : [.. checks.Passed],
        };
    }

    private static ValidationReport? CrossValidationOf(Calculator calculator) =>
        calculator.Validations?.FirstOrDefault(report => report.Kind == ValidationKind.Internal);

    private static bool IsDoubt(string code) => code is Notice.PossibleLeak or Notice.DoubtfulStatus;

    private static Finding Inherited(Finding finding)
    {
        const string Origin = "In the original calculator: ";
        var message = finding.Message.StartsWith(Origin, StringComparison.Ordinal)
            ? finding.Message
            : Origin + finding.Message;
        return finding with { Message = message, Evidence = EvidenceKind.Notices, Remedy = null };
    }

    private static IEnumerable<Finding> Doubts(Calculator calculator)
    {
        foreach (
            var notice in calculator.Notices.Where(notice => IsDoubt(notice.Code)).DistinctBy(notice => notice.Message)
        )
        {
            var isLeak = notice.Code == Notice.PossibleLeak;
            var covariate = isLeak ? FirstNamed(calculator.Covariates, notice.Message) : null;
            var removal = covariate is null ? null : new Remedy(RemedyKind.RemoveCovariate, covariate);
            yield return new(notice.Code, notice.Message)
            {
                Level = VerdictLevel.Failed,
                Evidence = EvidenceKind.Notices,
                Covariate = covariate,
                Remedy = isLeak ? removal : new(RemedyKind.CheckOutcome),
            };
        }
    }

    private static IEnumerable<Finding> Remarks(Calculator calculator) =>
        calculator
            .Notices.Where(notice => RemarkCodes.Contains(notice.Code))
            .Select(notice => new Finding(notice.Code, notice.Message)
            {
                Level = VerdictLevel.Passed,
                Evidence = EvidenceKind.Notices,
            })
            .Distinct();

    /// <summary>The notice of a leak quotes its covariate before any other.</summary>
    private static string? FirstNamed(Covariate[] covariates, string message)
    {
        int Position(string name) => message.IndexOf(Prose.Quote(name), StringComparison.Ordinal);
        return covariates.Select(covariate => covariate.Name).Where(name => Position(name) >= 0).MinBy(Position);
    }
}
