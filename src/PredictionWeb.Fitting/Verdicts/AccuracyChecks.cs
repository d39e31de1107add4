using MathNet.Numerics.Distributions;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Verdicts;

/// <summary>The checks of the headline curve's discrimination and calibration, at one validated time.</summary>
internal sealed class AccuracyChecks(Calculator calculator, Model model, Accuracy accuracy, double time, Checks checks)
{
    private const double ChanceConcordance = 0.5;

    /// <summary>A ratio or slope is poor beyond this factor from 1, if its interval excludes 1.</summary>
    private const double MiscalibrationFactor = 1.25;

    /// <summary>An interval that is wider than the range of good ratios cannot show that a ratio is good.</summary>
    private const double WidestPreciseInterval = MiscalibrationFactor - 1 / MiscalibrationFactor;

    private const string Inconclusive = "shows no large error, but the cohort is too small to exclude one";

    private const double LargestSubgroupError = 0.05;

    /// <summary>The chance that any subgroup of a correct model is found to differ.</summary>
    private const double Significance = 0.05;

    private string When =>
        model.PredictionWindow is { } window
            ? $"over the {Prose.Years(window)} after year {Prose.Number(time)}"
            : $"at {Prose.Years(time)}";

    /// <summary>Runs the checks, and returns the time judged; null if the model could not be validated.</summary>
    public static double? Run(Calculator calculator, HeadlineChoice headline, ValidationReport report, Checks checks)
    {
        var model = headline.Model;
        var accuracy = report.Models.GetValueOrDefault(model.Name)?.GetValueOrDefault(headline.Curve.Name);
        var measured = accuracy?.CIndex?.Times ?? [];
        if (accuracy is null || measured.Length == 0)
        {
            NoteFailure(report, headline, checks);
            return null;
        }

        var judged = measured.MinBy(time => Math.Abs(time - headline.Time));
        if (!Times.AtMost(headline.Time, measured[^1]))
        {
            var message =
                $"The page first shows year {Prose.Number(headline.Time)}, but the validation reaches only year "
                + $"{Prose.Number(judged)}. The checks were made there, and later results are not validated.";
            checks.Add(VerdictLevel.Caution, Notice.NotValidated, EvidenceKind.Accuracy, message);
        }

        var atTime = new AccuracyChecks(calculator, model, accuracy, judged, checks);
        atTime.CheckDiscrimination();
        atTime.CheckBrierScore();
        atTime.CheckMeanPrediction();
        atTime.CheckSlope();
        atTime.CheckSubgroups();
        return judged;
    }

    private static void NoteFailure(ValidationReport report, HeadlineChoice headline, Checks checks)
    {
        var name = headline.Model.Name;
        var reason = report.Notices.FirstOrDefault(notice =>
            notice.Model == name && notice.Code == Notice.NotValidated
        );
        var message =
            $"The accuracy of {Prose.Quote(name)} could not be measured at year {Prose.Number(headline.Time)}. "
            + (reason?.Message ?? "Too few patients had the event by then, or were followed so long.");
        var remedy = reason is null ? null : checks.WithoutSparsestLevel() ?? checks.Tuning;
        checks.Add(VerdictLevel.Failed, Notice.NotValidated, EvidenceKind.Notices, message, remedy);
    }

    private static string Describe(Measurement measure, int decimals = 2)
    {
        // Adding 0 turns -0 into 0.
        string Rounded(double value) => (Math.Round(value, decimals) + 0).ToString($"F{decimals}");
        return $"{Rounded(measure.Estimate)} "
            + $"(95% confidence interval {Rounded(measure.Lower)} to {Rounded(measure.Upper)})";
    }

    private static bool IsNearOne(Measurement ratio) =>
        ratio.Estimate is >= 1 / MiscalibrationFactor and <= MiscalibrationFactor;

    private static bool IsPrecise(Measurement ratio) => ratio.Upper - ratio.Lower <= WidestPreciseInterval;

    private static bool ExcludesOne(Measurement ratio) => ratio.Lower > 1 || ratio.Upper < 1;

    private Measurement? At(Curve? curve)
    {
        var point = curve?.IndexOf(time) ?? -1;
        return point < 0
            ? null
            : new(curve!.Estimate[point], curve.Se![point], curve.Lower![point], curve.Upper![point]);
    }

    private void CheckDiscrimination()
    {
        var index = At(accuracy.CIndex)!;
        var figure = $"the C-index {When} is {Describe(index)}";
        if (index.Lower > ChanceConcordance)
        {
            checks.Passed.Add($"The model ranks patients better than chance: {figure}.");
            return;
        }

        var message =
            $"The model was not shown to rank patients better than chance: {figure}, and chance gives 0.50. "
            + "Add covariates that are known to affect the outcome, such as stage, or use a larger cohort.";
        checks.Add(VerdictLevel.Failed, Finding.Discrimination, EvidenceKind.Accuracy, message);
    }

    private void CheckBrierScore()
    {
        if (At(accuracy.ScaledBrier) is not { } score)
        {
            return;
        }

        var figure = $"the scaled Brier score {When} is {Describe(score, decimals: 3)}";
        if (score.Estimate > 0)
        {
            var claim =
                score.Lower > 0
                    ? "It predicts better than the cohort's average risk does"
                    : "It seems to predict better than the cohort's average risk does, but the gain is uncertain";
            checks.Passed.Add($"{claim}: {figure}.");
            return;
        }

        var message = $"The model predicts no better than giving every patient the cohort's average risk: {figure}.";
        checks.Add(VerdictLevel.Failed, Finding.NoGain, EvidenceKind.Accuracy, message, checks.Tuning);
    }

    private void CheckMeanPrediction()
    {
        if (At(accuracy.ObservedOverExpected) is not { } ratio)
        {
            return;
        }

        var figure = $"observed over predicted {When} is {Describe(ratio)}";
        if (IsNearOne(ratio))
        {
            var claim = IsPrecise(ratio)
                ? "The average prediction is close to what was observed"
                : $"The average prediction {Inconclusive}";
            checks.Passed.Add($"{claim}: {figure}.");
        }
        else if (ExcludesOne(ratio))
        {
            var direction = ratio.Estimate > 1 ? "optimistic" : "pessimistic";
            var message = $"On average the predictions are too {direction}: {figure}.";
            AddMiscalibration(Finding.Calibration, message);
        }
    }

    private void CheckSlope()
    {
        if (At(accuracy.CalibrationSlope) is not { } slope)
        {
            return;
        }

        var figure = $"the calibration slope {When} is {Describe(slope)}, and 1 is ideal";
        if (IsNearOne(slope))
        {
            var claim = IsPrecise(slope)
                ? "The predicted risks differ between patients about as much as they should"
                : $"The spread of the predicted risks {Inconclusive}";
            checks.Passed.Add($"{claim}: {figure}.");
        }
        else if (ExcludesOne(slope))
        {
            var amount = slope.Estimate < 1 ? "much" : "little";
            var message = $"The predicted risks differ too {amount} between patients: {figure}.";
            AddMiscalibration(Finding.CalibrationSlope, message);
        }
    }

    private void AddMiscalibration(string code, string message) =>
        checks.Add(VerdictLevel.Caution, code, EvidenceKind.CalibrationPlot, message, checks.Tuning);

    /// <summary>Bonferroni's rule allows for the number of subgroups.</summary>
    private void CheckSubgroups()
    {
        var measured = Array.FindAll(accuracy.Subgroups ?? [], subgroup => At(subgroup.Difference) is not null);
        if (measured.Length == 0)
        {
            return;
        }

        var criticalValue = Normal.InvCDF(0, 1, 1 - Significance / (2 * measured.Length));
        double Error(Subgroup subgroup) => Math.Abs(At(subgroup.Difference)!.Estimate);
        bool IsWrong(Subgroup subgroup) =>
            Error(subgroup) > LargestSubgroupError && Error(subgroup) > criticalValue * At(subgroup.Difference)!.Se;

        var wrong = measured.Where(IsWrong).OrderByDescending(Error).ToList();
        checks.Findings.AddRange(wrong.Select((subgroup, rank) => FindingOf(subgroup, isWorst: rank == 0)));
        if (wrong.Count == 0)
        {
            checks.Passed.Add(
                $"No subgroup was shown to have an error of more than {100 * LargestSubgroupError:0} in 100 "
                    + $"({measured.Length} examined)."
            );
        }
    }

    /// <summary>The remedy is the same for all subgroups, so only the worst one's message proposes it.</summary>
    private Finding FindingOf(Subgroup subgroup, bool isWorst)
    {
        var point = subgroup.Difference.IndexOf(time);
        var isRead = model.Inputs().Contains(subgroup.Covariate);
        var remedy = isRead ? checks.Tuning : null;
        var cause = isRead ? "" : $" The model {Prose.Quote(model.Name)} does not use this covariate.";
        var advice = isWorst ? Checks.Advice(remedy) : "";
        var message =
            $"Where {Prose.Lower(calculator.Covariate(subgroup.Covariate).Title)} is {subgroup.Group}, the model "
            + $"predicts that {100 * (1 - subgroup.Expected[point]):0} in 100 are {model.Outcome.EventFree} {When}, "
            + $"but {100 * (1 - subgroup.ObservedAt(point)):0} were.";
        return new(Finding.Subgroup, message + cause + advice)
        {
            Level = VerdictLevel.Caution,
            Evidence = EvidenceKind.Subgroups,
            Covariate = subgroup.Covariate,
            Group = subgroup.Group,
            Remedy = remedy,
        };
    }
}
