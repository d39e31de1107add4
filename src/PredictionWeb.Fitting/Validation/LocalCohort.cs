using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Validation;

/// <summary>A file read for an existing calculator: a study for each model whose covariates and outcome it has, and a notice for each gap.</summary>
public sealed class LocalCohort
{
    private readonly ColumnMapping mapping;
    private readonly Dictionary<string, string> gaps = [];

    /// <summary>Refuses when no model is left. <paramref name="gapCode"/> is the code of the notices that name a model left out.</summary>
    public LocalCohort(Table table, ColumnMapping mapping, string gapCode)
    {
        this.mapping = mapping;
        var calculator = mapping.Calculator;
        var located = calculator.Covariates.Select(covariate => mapping.Locate(covariate, table)).ToList();
        CovariateRecipe[] readable = [.. located.Select(recipe => Readable(recipe, table)).OfType<CovariateRecipe>()];
        Covariates = [.. located.Where(recipe => !gaps.ContainsKey(recipe.Name))];

        var (studies, reasons) = (
            new Dictionary<OutcomeRecipe, Study>(ReferenceEqualityComparer.Instance),
            new List<string>()
        );
        foreach (var model in calculator.Models)
        {
            var outcome = mapping.OutcomeOf(model, Notices);
            if (Gaps(model, outcome, table) is [_, ..] gap)
            {
                reasons.AddRange(gap);
                Notices.Add(
                    new(gapCode, $"{Prose.Quote(model.Name)} is left out. {string.Join(" ", gap)}", model.Name)
                );
                continue;
            }

            if (!studies.TryGetValue(outcome!, out var study))
            {
                var recipe = new Recipe
                {
                    Outcome = outcome!,
                    Covariates = readable,
                    Exclude = Exclusion(table),
                };
                studies[outcome!] = study = Study.Read(table, recipe, calculator.Covariates);
                Notices.AddRange(
                    study
                        .Notices.Except(Notices)
                        .Select(notice => studies.Count == 1 ? notice : notice with { Model = model.Name })
                        .ToList()
                );
            }

            Models.Add((model, study));
        }

        if (Models.Count == 0)
        {
            throw new RefusalException(
                "The file suits none of the calculator's models. " + string.Join(" ", reasons.Distinct()),
                "recipe"
            );
        }

        Summary = Summarise(Models);
        Notices.AddRange(Models[0].Study.Cohort.Variables.SelectMany(Differences));
    }

    public List<(Model Model, Study Study)> Models { get; } = [];

    /// <summary>Where the file keeps each covariate that it has.</summary>
    public CovariateRecipe[] Covariates { get; }

    /// <summary>Of the first model's outcome.</summary>
    public CohortSummary Summary { get; }

    public List<Notice> Notices { get; } = [];

    /// <summary>The first model's cohort, with the events of the models that follow another outcome.</summary>
    public static CohortSummary Summarise(IReadOnlyList<(Model Model, Study Study)> models)
    {
        var others = models
            .Where(own => own.Study != models[0].Study)
            .ToDictionary(own => own.Model.Name, own => own.Study.Cohort.Cause.Count(cause => cause > 0));
        return models[0].Study.Summary() with { EventsByModel = others.Count > 0 ? others : null };
    }

    /// <summary>Whether these are, to all appearances, the patients so summarised. A part of a cohort cannot be recognised.</summary>
    public bool Matches(CohortSummary? other)
    {
        if (other is null)
        {
            return false;
        }

        var shared = Summary
            .Characteristics.Join(
                other.Characteristics,
                row => row.Covariate,
                row => row.Covariate,
                (own, theirs) =>
                    own.Counts is not null
                        ? theirs.Counts is not null && !own.Counts.Except(theirs.Counts).Any()
                        : theirs.Quartiles is null || own.Quartiles!.Zip(theirs.Quartiles, Times.Tied).All(tied => tied)
            )
            .ToList();
        return Summary.Used == other.Used
            && (shared.Count > 0 ? !shared.Contains(false) : !Summary.Events.Except(other.Events).Any());
    }

    private static IEnumerable<Notice> Differences(Variable variable)
    {
        var covariate = variable.Covariate;
        if (
            covariate
                .Groups()
                ?.Zip(variable.GroupCounts())
                .Where(group => group.Second == 0)
                .Select(group => group.First)
                .ToList()
            is [_, ..] absent
        )
        {
            yield return new(
                Notice.OtherLevels,
                $"No patient here has {Prose.Quote(covariate.Name)} = {Prose.Choices(absent)}, so the results say nothing of such patients."
            );
        }

        if (
            covariate.Observed is { } seen
            && variable.Values.Count(value => !seen.Contains(value)) is > 0 and var beyond
        )
        {
            yield return new(
                Notice.OutsideTrainingRange,
                $"For {Prose.Count(beyond, "patient")}, {Prose.Quote(covariate.Name)} lies outside the {Prose.Number(seen.From)} to "
                    + $"{covariate.Describe(seen.To)} that the calculator was fitted to. They are kept; if they are many, check the unit."
            );
        }
    }

    /// <summary>The covariate with any level that the calculator lacks counted as missing; null, with its gap noted, if no row has a usable value.</summary>
    private CovariateRecipe? Readable(CovariateRecipe recipe, Table table)
    {
        var name = recipe.Column ?? recipe.Name;
        if (table.Find(name) is not { } column)
        {
            gaps[recipe.Name] =
                $"The file has no column {Prose.Quote(name)}.{Prose.Suggestion(name, table.ColumnNames)}";
            return null;
        }

        var others = ColumnMapping.OtherLevels(recipe, column);
        var isMissing = CovariateReader.MissingTest([.. recipe.Missing ?? [], .. others.Keys]);
        var strange =
            others.Count == 0
                ? null
                : $"Column {Prose.Quote(column.Name)} has {Prose.List(others.Keys.Select(Prose.Quote), most: 6)}, but the calculator's "
                    + $"{Prose.Quote(recipe.Name)} must be {Prose.Choices(recipe.Levels!)}. Map the file's values with 'recode'.";
        if (
            column.Codes.Length > 0
            && column.Values.All(cell =>
                isMissing(cell) && recipe.Levels?.Any(level => Prose.SameName(level, cell)) != true
            )
        )
        {
            gaps[recipe.Name] = strange ?? $"Column {Prose.Quote(column.Name)} has no values.";
            return null;
        }

        if (strange is null)
        {
            return recipe;
        }

        Notices.Add(
            new(
                Notice.OtherLevels,
                $"{strange} Until then those {Prose.Count(others.Values.Sum(), "row")} count as missing, and are left out."
            )
        );
        return recipe with { Missing = [.. recipe.Missing ?? [], .. others.Keys] };
    }

    private List<string> Gaps(Model model, OutcomeRecipe? outcome, Table table)
    {
        List<string> lacks = [.. model.Inputs().Where(gaps.ContainsKey).Select(name => gaps[name])];
        if (outcome?.Columns().Distinct().Where(name => table.Find(name) is null).ToList() is [_, ..] absent)
        {
            lacks.Add($"For the outcome, the file has no column {Prose.Choices(absent)}.");
        }

        if (lacks.Count > 0)
        {
            lacks.Add("A recipe can map columns and levels that are named differently.");
        }

        if (outcome is null)
        {
            lacks.Add(
                $"The recipe's outcome is not known to be {Prose.List(model.Outcome.Causes.Select(cause => cause.Label), "or")}. If it is, name its "
                    + $"{(model.Outcome.Causes.Length == 1 ? "cause" : "causes")} {Prose.List(model.Outcome.Causes.Select(cause => Prose.Quote(cause.Name)))}; "
                    + "otherwise give the model an 'outcome' of its own under 'models'."
            );
        }

        return lacks;
    }

    /// <summary>The rule of the calculator's own recipe is passed over where the file lacks its columns; that of a given recipe never is.</summary>
    private Dictionary<string, string[]>? Exclusion(Table table)
    {
        if (
            mapping.Given is not null
            || mapping.Recipe.Exclude?.Keys.FirstOrDefault(name => table.Find(name) is null) is not { } absent
        )
        {
            return mapping.Recipe.Exclude;
        }

        Notices.Add(
            new(
                Notice.RowsExcluded,
                $"The calculator's own cohort left rows out by {Prose.Quote(absent)}. This file has no such column, so no row is left out by that rule."
            )
        );
        return null;
    }
}
