namespace PredictionWeb.Admin.Review;

/// <summary>How a version differs from the live one in its form, its models and its description.</summary>
public sealed class Differences(Calculator live, Calculator draft)
{
    /// <summary>Changes that make a request for the live version fail or mean something else.</summary>
    public IEnumerable<string> Form()
    {
        foreach (var name in live.Covariates.Select(old => old.Name).Except(draft.Covariates.Select(now => now.Name)))
        {
            yield return $"{Prose.Quote(name)} is no longer required.";
        }

        foreach (var covariate in draft.Covariates)
        {
            var name = Prose.Quote(covariate.Name);
            var old = live.Covariates.FirstOrDefault(other => other.Name == covariate.Name);
            if (old is null)
            {
                yield return $"{name} is new, and must be given.";
            }
            else if (AcceptedValues(old) != AcceptedValues(covariate))
            {
                yield return $"{name} is {AcceptedValues(covariate)}. It was {AcceptedValues(old)}.";
            }
        }
    }

    public List<string> Models()
    {
        var removed = live.Models.Select(model => model.Name).Except(draft.Models.Select(model => model.Name));
        var changes = removed.Select(name => $"The model {Prose.Quote(name)} was removed.").ToList();
        foreach (var model in draft.Models)
        {
            var old = live.Models.FirstOrDefault(other => other.Name == model.Name);
            changes.AddRange(old is null ? [$"The model {Prose.Quote(model.Name)} is new."] : ModelChanges(old, model));
        }

        return changes;
    }

    /// <summary>The cohort's counts and the text that the clinic reads, where they differ.</summary>
    public List<(string What, string? Live, string? Draft)> Description()
    {
        var rows = new List<(string What, string? Live, string? Draft)>();
        foreach (var (old, now) in Facts(live).Zip(Facts(draft)))
        {
            rows.Add((now.What, old.Value, now.Value));
        }

        foreach (var covariate in draft.Covariates)
        {
            if (live.Covariates.FirstOrDefault(other => other.Name == covariate.Name) is { } old)
            {
                rows.Add(($"Label of {covariate.Name}", old.Title, covariate.Title));
                rows.Add(($"Help for {covariate.Name}", old.Help, covariate.Help));
            }
        }

        return rows.FindAll(row => row.Live != row.Draft);
    }

    private static IEnumerable<string> ModelChanges(Model old, Model model)
    {
        var name = Prose.Quote(model.Name);
        var added = model.Inputs().Except(old.Inputs()).ToList();
        if (added.Count > 0)
        {
            yield return $"{name} now uses {Prose.List(added)}.";
        }

        var removed = old.Inputs().Except(model.Inputs()).ToList();
        if (removed.Count > 0)
        {
            yield return $"{name} no longer uses {Prose.List(removed)}.";
        }

        foreach (var (before, now) in Facts(old).Zip(Facts(model)))
        {
            if (before != now)
            {
                yield return $"{name} {now.What} {now.Value} (previously {before.Value}).";
            }
        }
    }

    private static string AcceptedValues(Covariate covariate)
    {
        if (covariate.Levels is { } levels)
        {
            var sorted = levels.Order(StringComparer.Ordinal).Select(Prose.Quote);
            return $"one of {Prose.List(sorted, "or", int.MaxValue)}";
        }

        var unit = covariate.Unit is null ? "" : $" in {covariate.Unit}";
        var from = covariate.Min is { } min ? $" from {Prose.Number(min)}" : "";
        var to = covariate.Max is { } max ? $" up to {Prose.Number(max)}" : "";
        return $"a number{unit}{from}{to}";
    }

    private static (string What, string Value)[] Facts(Model model)
    {
        static string Describe(Cause cause) => cause.Label == cause.Name ? cause.Name : $"{cause.Label} ({cause.Name})";
        var window = model.PredictionWindow is { } years ? $", with a window of {Prose.Years(years)}" : "";
        return
        [
            ("is fitted as", model.MethodTitle),
            ("has the outcome", Prose.List(model.Outcome.Causes.Select(Describe))),
            ("calls a patient without an event", Prose.Quote(model.Outcome.EventFree)),
            ("predicts", model.DescribeRange() + window),
        ];
    }

    private static (string What, string? Value)[] Facts(Calculator calculator)
    {
        var cohort = calculator.Cohort;
        var events = cohort?.Events.Select(cause => $"{cause.Value:N0} {cause.Key}");
        return
        [
            ("Patients used", cohort?.Used.ToString("N0")),
            ("Events", events is null ? null : Prose.List(events)),
            ("Median follow-up", cohort?.MedianFollowUp is { } median ? Prose.Years(median) : null),
            .. Rewording.Texts(calculator),
        ];
    }
}
