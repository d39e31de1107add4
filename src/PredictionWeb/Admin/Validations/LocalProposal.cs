using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Validations;

/// <summary>
/// The first mapping of a file to an existing calculator. It takes what suits the file from an
/// <paramref name="earlier"/> job's recipe or else from the calculator's, and the rest from the file's own proposal.
/// </summary>
internal sealed class LocalProposal(Calculator calculator, MappedFile file, Recipe? earlier)
{
    private readonly Recipe? stored = calculator.Recipe is { } json ? Recipe.Read(json) : null;

    private Recipe? Known => earlier ?? stored;

    private Recipe Proposed => file.Inspection.Recipe;

    public void Fill(List<OutcomeMapping> outcomes)
    {
        var suitable = Known?.Outcomes().Where(outcome => file.Has(outcome.Columns())).ToList() ?? [];
        var shared = SharedParts(knowsOutcome: suitable.Count > 0);
        var isOnlyOutcome = outcomes.Count == 1;
        foreach (var outcome in outcomes)
        {
            var found = suitable.Find(recipe => isOnlyOutcome || outcome.HasSameCausesAs(recipe));
            outcome.IsRecorded = found is not null;
            var statusColumns = Proposed.Outcome.StatusColumns().Take(1).ToArray();
            var start = shared with { Outcome = found ?? ProposedOutcome(outcome.Outcome) };
            outcome.Mapping.Replace(start, statusColumns.Length > 0 ? statusColumns : null);
        }

        outcomes[0].IsRecorded |= !outcomes.Exists(outcome => outcome.IsRecorded);
    }

    /// <summary>Only how the file is read. The coding is the calculator's.</summary>
    private static CovariateRecipe Reading(CovariateRecipe found, Covariate covariate) =>
        new()
        {
            Name = covariate.Name,
            Type = covariate.Type,
            Column = found.Column,
            From = found.From,
            To = found.To,
            DateOrder = found.DateOrder,
            DivideBy = found.DivideBy,
            Updated = found.Updated,
            Onset = found.Onset,
            Constant = found.Constant,
            Missing = found.Missing,
            Recode = covariate.Levels is { } levels ? found.RecodeWithin(levels) : found.Recode,
        };

    /// <summary>The file's proposed events are kept only if they are the calculator's one event, by name.</summary>
    private OutcomeRecipe ProposedOutcome(Outcome wanted)
    {
        var outcome = Proposed.Outcome;
        if (outcome.Causes is [var proposed] && wanted.Causes is [var cause] && proposed.Name == cause.Label)
        {
            return outcome with { Causes = [proposed with { Name = cause.Name, Label = cause.Label }] };
        }

        var showsValues = StatusForms.Of(outcome) == StatusForm.Values;
        return showsValues ? outcome with { Causes = [] } : outcome.WithoutStatus();
    }

    private Recipe SharedParts(bool knowsOutcome)
    {
        var knowsPatient = Known?.Patient is { } patient && file.Has([patient, .. Known.Visits?.AllColumns() ?? []]);
        var rows = knowsPatient || earlier is not null ? Known! : Proposed;
        var exclusions = (knowsOutcome ? Known! : Proposed).Exclude?.Split() ?? [];
        var recipe = new Recipe
        {
            IncompleteRows = earlier?.IncompleteRows ?? stored?.IncompleteRows,
            Patient = rows.Patient,
            Outcome = Proposed.Outcome,
            Exclude = Rule.AnyOf(exclusions.Where(rule => file.Has(rule.Columns()))),
            Covariates = LocatedCovariates(),
            Validation = earlier?.Validation,
        };
        return recipe.WithVisits(rows.Visits);
    }

    private CovariateRecipe[] LocatedCovariates()
    {
        var located = new List<CovariateRecipe>();
        var covariateNames = calculator.Covariates.Select(covariate => covariate.Name);
        string[] inUse = [.. Proposed.Outcome.Columns(), .. covariateNames, .. Known?.Columns().AsEnumerable() ?? []];
        var matcher = new ColumnMatcher(file, inUse);
        foreach (var covariate in calculator.Covariates)
        {
            if (Locate(covariate, matcher) is { } found)
            {
                located.Add(found);
            }
        }

        return [.. located];
    }

    /// <summary>What an earlier job was told is not added to.</summary>
    private CovariateRecipe? Locate(Covariate covariate, ColumnMatcher matcher)
    {
        var found = Find(Known, covariate);
        if (found is null && !covariate.Onset && file.Profile(covariate.Name) is not null)
        {
            found = Find(Proposed, covariate) ?? new() { Name = covariate.Name, Type = covariate.Type };
        }

        if (earlier is not null)
        {
            return found is null ? null : Reading(found, covariate);
        }

        found ??= matcher.Suggest(covariate) ?? Find(Proposed, covariate);
        return found is null ? null : LevelMatcher.WithSuggestedLevels(Reading(found, covariate), covariate, file);
    }

    private CovariateRecipe? Find(Recipe? recipe, Covariate covariate)
    {
        var found = recipe?.FindCovariate(covariate.Name);
        var isSameKind = found?.Type == covariate.Type && (found.Onset is not null) == covariate.Onset;
        var isUsable = found is not null && (isSameKind || found.Constant is not null) && file.Has(found.Columns());
        return isUsable ? found : null;
    }
}
