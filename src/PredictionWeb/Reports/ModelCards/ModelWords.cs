using PredictionWeb.Inference.DynamicRmtl;
using PredictionWeb.Inference.Landmark;
using PredictionWeb.Inference.Published;
using PredictionWeb.Inference.RoystonParmar;
using PredictionWeb.Inference.TwoTimeScales;

namespace PredictionWeb.Reports.ModelCards;

/// <summary>A model in words: what it answers, and what a reader needs beside its coefficients to compute it.</summary>
public sealed class ModelWords(Calculator calculator, Model model)
{
    private const string AsEntered = "As entered";

    /// <summary>"Model 2", where there are several.</summary>
    public string? Number =>
        calculator.Models.Length > 1
            ? $"Model {Array.FindIndex(calculator.Models, own => own.Name == model.Name) + 1}"
            : null;

    public string Heading => Number is null ? Subject : $"{Number}. {Subject}";

    public string Subject =>
        model switch
        {
            DynamicRmtlModel own => $"Time lost to {own.Outcome.Causes[own.Outcome.IndexOf(own.Cause)].Label}",
            LandmarkModel { Baseline: null } => "Hazard ratio, by years already survived",
            LandmarkModel own => $"{Staying} for {Prose.Years(own.Window)} more, by years already survived",
            TwoTimeScalesModel => "Risk by age and time",
            RoystonParmarModel { ByCause: true, Outcome.Causes.Length: > 1 } =>
                $"{Staying} over time, and each cause's risk",
            _ => $"{Staying} over time",
        };

    public string Range => $"{model.DescribeRange()} after {calculator.About.Origin}";

    public string Formula =>
        model switch
        {
            DynamicRmtlModel own =>
                $"The {(own.Link == RmtlLink.Log ? "log of the " : "")}mean years lost by the horizon ℓ is the sum of the terms below.",
            LandmarkModel own =>
                $"For a patient who has survived s years, the log of the hazard over the next {Prose.Years(own.Window)} is a baseline plus the terms below, "
                    + $"in which s is divided by {Prose.Number(own.Span)}. Hazard ratios compare a patient with {own.ReferencePatient}.",
            BaselinePointsModel own =>
                "Survival is the baseline survival raised to the power exp(sum of the terms below). The baseline is "
                    + $"{Prose.List(own.Times.Zip(own.BaselineSurvival, (time, survival) => $"{Prose.Number(survival)} at {Prose.Years(time)}"))}.",
            RoystonParmarModel own =>
                $"The {Scale(own.Scale)} at t years is the sum of the terms below. The restricted cubic spline in log(t) has {Knots(own)}.",
            TwoTimeScalesModel own =>
                $"Each cause's log hazard is a smooth surface over ages {Prose.Number(own.AgeAxis.From)} to {Prose.Number(own.AgeAxis.To)} and time, "
                    + $"plus any terms below. A surface has {own.AgeAxis.Splines} by {own.TimeAxis.Splines} cubic B-splines, which are drawn, not listed.",
            _ => "",
        };

    /// <summary>Terms that are 0 because selection, ours or the authors', removed them.</summary>
    public string[] Dropped =>
        (model as DynamicRmtlModel)?.Coefficients.Dropped ?? (model as LandmarkModel)?.Coefficients.Dropped ?? [];

    private string Staying => model.Outcome.EventFree == "alive" ? "Survival" : $"Staying {model.Outcome.EventFree}";

    /// <summary>"models 1, 2 and 4".</summary>
    public static string Numbers(Calculator calculator, IReadOnlyCollection<string?> models) =>
        (models.Count > 1 ? "models " : "model ")
        + Prose.List(
            calculator.Models.Index().Where(own => models.Contains(own.Item.Name)).Select(own => $"{own.Index + 1}"),
            most: 20
        );

    /// <summary>How a covariate's value becomes the number or numbers that its coefficients multiply.</summary>
    public static string Coding(Covariate covariate)
    {
        if (covariate.Groups() is { } groups)
        {
            return $"Against {Wording.Level(groups[0])}"
                + (covariate.Factor is { } score ? $"; scores {Prose.Number(score)}, not 1" : "");
        }

        var value = covariate.Transform switch
        {
            Transform.Log => "log(value)",
            Transform.Log1p => "log(1 + value)",
            _ => "value",
        };
        var centred = covariate.Centre is { } centre ? $"({value} − {Prose.Number(centre)})" : value;
        return covariate.Knots is { } knots
                ? $"Restricted cubic spline in {value}, with knots at {Prose.List(knots.Select(Prose.Number))}"
            : centred + (covariate.Factor is { } factor ? $" × {Prose.Number(factor)}" : "")
                is not "value"
                    and var formula
                ? formula
            : AsEntered;
    }

    /// <summary>A term such as <c>cancer/size=20-50:l^2</c> as its group, here the cause, and its name for people.</summary>
    public (string Group, string Label) Term(string term)
    {
        var group = Groups()
            .Where(own => term.StartsWith(own.Prefix, StringComparison.Ordinal))
            .OrderBy(own => own.Prefix.Length)
            .LastOrDefault(("", ""));
        var rest = term[group.Item1.Length..];
        var (column, label) = Columns()
            .Where(own => rest == own.Term || rest.StartsWith(own.Term + ":", StringComparison.Ordinal))
            .OrderBy(own => own.Term.Length)
            .LastOrDefault((rest, rest == "s^2" ? "s²" : rest));
        return (
            group.Item2,
            label
                + rest[column.Length..] switch
                {
                    ":l" => " × ℓ",
                    ":l^2" => " × ℓ²",
                    ":s^2" => " × s²",
                    var other => other.Replace(":", " × ", StringComparison.Ordinal),
                }
        );
    }

    public string FullTerm(string term) =>
        Term(term) is ({ Length: > 0 } group, var label) ? $"{group}. {label}" : Term(term).Label;

    private static string Scale(SurvivalScale scale) =>
        scale switch
        {
            SurvivalScale.Hazard => "log of the cumulative hazard",
            SurvivalScale.Odds => "log odds of the event",
            _ => "probit of the risk",
        };

    private string Knots(RoystonParmarModel splines)
    {
        static string At(double[] knots) =>
            $"at {Prose.List(knots.Select(knot => Math.Exp(knot).ToString("G4")))} years";
        return "knots "
            + string.Join(
                "; ",
                splines.Fits.Select(
                    (fit, k) =>
                        At(fit.Knots)
                        + (splines.ByCause ? $" for {model.Outcome.Causes[k].Label}" : "")
                        + string.Concat(
                            fit.TimeVarying.Select(effect =>
                                $", and {At(effect.Knots)} for the changing effect of {Prose.Lower(calculator.Covariate(effect.Covariate).Title)}"
                            )
                        )
                )
            );
    }

    private IEnumerable<(string Prefix, string Label)> Groups() =>
        model switch
        {
            RoystonParmarModel { ByCause: true } => model.Outcome.Causes.Select(cause =>
                (cause.Name + "/", Prose.Capitalised(cause.Label))
            ),
            TwoTimeScalesModel own => own.Strata.SelectMany(
                (stratum, s) =>
                    own.Outcome.Causes.Select(
                        (cause, k) =>
                            (
                                own.SurfaceName(s, k) + "/",
                                Prose.Capitalised(cause.Label) + (stratum.Name.Length > 0 ? $" ({stratum.Name})" : "")
                            )
                    )
            ),
            _ => [],
        };

    private IEnumerable<(string Term, string Label)> Columns() =>
        model
            .Covariates.Select(calculator.Covariate)
            .SelectMany(covariate =>
                covariate
                    .Terms()
                    .Select(
                        (term, k) =>
                            (
                                term,
                                covariate.Title
                                    + (
                                        covariate.Groups() is { } groups ? $": {Wording.Level(groups[k + 1])}"
                                        : covariate.Knots is not null ? $", spline term {k + 1}"
                                        : Coding(covariate) is not AsEntered and var coding ? $", as {coding}"
                                        : ""
                                    )
                            )
                    )
            )
            .Append((Estimates.Intercept, "Constant"));
}
