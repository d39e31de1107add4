using PredictionWeb.Charts;
using PredictionWeb.Inference.Landmark;

namespace PredictionWeb.Admin.Review;

/// <summary>How a version differs from the live one: in its form, its models, its words and its answers.</summary>
public sealed class Differences(Calculator live, Calculator draft)
{
    public Calculator Live => live;

    public Calculator Draft => draft;

    /// <summary>Changes that make a request for the live version fail or mean something else.</summary>
    public IEnumerable<string> Form()
    {
        foreach (var old in live.Covariates.Where(old => !draft.Covariates.Any(own => own.Name == old.Name)))
        {
            yield return $"{Prose.Quote(old.Name)} is no longer asked for.";
        }

        foreach (var own in draft.Covariates)
        {
            var (name, old) = (Prose.Quote(own.Name), live.Covariates.FirstOrDefault(old => old.Name == own.Name));
            if (old is null)
            {
                yield return $"{name} is new, and must be given.";
            }
            else if (Entry(old) != Entry(own))
            {
                yield return $"{name} is {Entry(own)}. It was {Entry(old)}.";
            }
        }
    }

    public IEnumerable<string> Models()
    {
        foreach (var old in live.Models.Where(old => !draft.Models.Any(own => own.Name == old.Name)))
        {
            yield return $"The model {Prose.Quote(old.Name)} is gone.";
        }

        foreach (var own in draft.Models)
        {
            if (live.Models.FirstOrDefault(old => old.Name == own.Name) is not { } old)
            {
                yield return $"The model {Prose.Quote(own.Name)} is new.";
                continue;
            }

            if (own.Inputs().Except(old.Inputs()).ToList() is [_, ..] gained)
            {
                yield return $"{Prose.Quote(own.Name)} now uses {Prose.List(gained)}.";
            }

            if (old.Inputs().Except(own.Inputs()).ToList() is [_, ..] lost)
            {
                yield return $"{Prose.Quote(own.Name)} no longer uses {Prose.List(lost)}.";
            }

            foreach (var ((what, now), (_, was)) in Facts(own).Zip(Facts(old)).Where(pair => pair.First != pair.Second))
            {
                yield return $"{Prose.Quote(own.Name)} {what} {now}; before, {was}.";
            }
        }
    }

    /// <summary>The cohort's counts and the words that the clinic reads, where they differ.</summary>
    public IEnumerable<(string What, string? Live, string? Draft)> Words() =>
        Facts(live)
            .Zip(Facts(draft), (old, own) => (old.What, Live: old.Value, Draft: own.Value))
            .Concat(
                live.Covariates.Join(
                    draft.Covariates,
                    old => old.Name,
                    own => own.Name,
                    (old, own) => (What: $"Label of {own.Name}", Live: (string?)old.Title, Draft: (string?)own.Title)
                )
            )
            .Where(row => row.Live != row.Draft);

    /// <summary>One patient's values for both forms: the draft's example, and the live one's for what only that asks. Null if no values mean the same to both.</summary>
    public Dictionary<string, string?>? Patient()
    {
        var values = draft
            .Example.Concat(live.Example)
            .DistinctBy(pair => pair.Key)
            .ToDictionary(pair => pair.Key, string? (pair) => pair.Value);
        var sameUnits = draft
            .Covariates.Join(
                live.Covariates,
                own => own.Name,
                old => old.Name,
                (own, old) => own.Unit is null || old.Unit is null || own.Unit == old.Unit
            )
            .All(same => same);
        return
            sameUnits
            && new[] { live, draft }.All(calculator =>
                PatientReader.Problems(calculator, For(calculator, values)).Count == 0
            )
            ? values
            : null;
    }

    /// <summary>Each curve that both versions give for the patient, with the draft's beside the live one's.</summary>
    public IEnumerable<(Chart Chart, string Change)> Answers(Dictionary<string, string?> patient)
    {
        Prediction Answer(Calculator calculator, double[]? times) =>
            Predictor.Predict(calculator, PatientReader.Read(calculator, For(calculator, patient)), times);
        var (before, after) = (Answer(live, null), Answer(draft, null));
        foreach (var (old, own) in Pairs())
        {
            var shared = Times
                .RoundGrid(0, own.Range.To, 10)
                .Concat(old.DefaultTimes())
                .Where(time => own.Answers(time) && old.Answers(time))
                .ToList();
            double[] at =
                shared.Count == 0 ? [] : [shared.MinBy(time => Math.Abs(time - (own is LandmarkModel ? 0 : 5)))];
            var (was, now) = at.Length == 0 ? (null, null) : (Answer(live, at), Answer(draft, at));
            foreach (var (name, curve) in after.Models.GetValueOrDefault(own.Name)?.Curves ?? [])
            {
                if (
                    CurveLook.Of(draft, own, name) is { Measure: Measure.Probability or Measure.Years } look
                    && name != CurveName.Rmst
                    && (own.CurveNames().Count() == 1 || look.Measure == Measure.Probability)
                    && CurveOf(before, old, name) is { } earlier
                )
                {
                    var chart = look.Chart([
                        look.Series(old, earlier) with
                        {
                            Label = $"Version {live.Version} (live)",
                            Colour = Palette.Muted,
                            Stroke = Stroke.Dashed,
                        },
                        look.Series(own, curve) with
                        {
                            Label = $"Version {draft.Version}",
                        },
                    ]);
                    yield return (
                        chart with
                        {
                            Title = $"{look.Title} ({own.Name})",
                        },
                        (CurveOf(was, old, name), CurveOf(now, own, name))
                            is ({ Estimate: [var from] }, { Estimate: [var to] })
                            ? $"At {Prose.Years(at[0])}: {Figures.Value(from, look.Measure)} becomes {Figures.Value(to, look.Measure)}{(look.Measure == Measure.Years ? " years" : "")}."
                            : "The versions share no time."
                    );
                }
            }
        }
    }

    /// <summary>Models that answer the same question under the same name.</summary>
    public IEnumerable<(Model Live, Model Draft)> Pairs() =>
        from own in draft.Models
        join old in live.Models on own.Name equals old.Name
        where
            (own as LandmarkModel)?.Window == (old as LandmarkModel)?.Window
            && own.Outcome.Causes.Select(cause => cause.Name)
                .ToHashSet()
                .SetEquals(old.Outcome.Causes.Select(cause => cause.Name))
        select (old, own);

    private static Curve? CurveOf(Prediction? prediction, Model model, string name) =>
        prediction?.Models.GetValueOrDefault(model.Name)?.Curves.GetValueOrDefault(name);

    private static Dictionary<string, string?> For(Calculator calculator, Dictionary<string, string?> values) =>
        values.Where(pair => calculator.Covariates.Any(covariate => covariate.Name == pair.Key)).ToDictionary();

    private static string Entry(Covariate covariate) =>
        covariate.Levels is { } levels
            ? $"one of {Prose.List(levels.Order(StringComparer.Ordinal).Select(Prose.Quote), "or", int.MaxValue)}"
            : "a number"
                + (covariate.Unit is null ? "" : $" in {covariate.Unit}")
                + (covariate.Min is { } min ? $" from {Prose.Number(min)}" : "")
                + (covariate.Max is { } max ? $" up to {Prose.Number(max)}" : "");

    private static (string What, string Value)[] Facts(Model model) =>
        [
            ("is fitted as", model.MethodTitle),
            (
                "follows",
                Prose.List(
                    model.Outcome.Causes.Select(cause =>
                        cause.Label == cause.Name ? cause.Name : $"{cause.Label} ({cause.Name})"
                    )
                )
            ),
            (
                "answers",
                model.DescribeRange() + (model is LandmarkModel own ? $", looking {Prose.Years(own.Window)} ahead" : "")
            ),
        ];

    private static (string What, string? Value)[] Facts(Calculator calculator) =>
        [
            ("Patients used", calculator.Cohort?.Used.ToString("N0")),
            (
                "Events",
                calculator.Cohort is { } cohort
                    ? Prose.List(cohort.Events.Select(cause => $"{cause.Value:N0} {cause.Key}"))
                    : null
            ),
            ("Median follow-up", calculator.Cohort?.MedianFollowUp is { } median ? Prose.Years(median) : null),
            ("Title", calculator.Title),
            ("Who it is for", calculator.About.Population),
            ("The cohort in a line", calculator.About.Cohort),
            ("The patients are called", calculator.About.Patients),
            ("Follow-up starts at", calculator.About.Origin),
            ("Description", calculator.About.Description),
            ("Caution", calculator.About.Caution),
            ("Limits", string.Join(" ", calculator.About.Limits)),
            ("Source", calculator.About.Citation),
        ];
}
