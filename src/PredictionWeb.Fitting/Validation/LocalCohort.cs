using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// A file read for an existing calculator: a study for each model whose covariates and outcome it has, and a notice for
/// each gap.
/// </summary>
public sealed class LocalCohort
{
    private readonly ColumnMapping mapping;
    private readonly LocalRecipe localRecipe;
    private readonly Dictionary<string, string> gaps = [];
    private readonly Dictionary<OutcomeRecipe, Study> studies = new(ReferenceEqualityComparer.Instance);

    /// <summary>
    /// Refuses when no model is left. <paramref name="gapCode"/> is the code of the notices that name a model left out.
    /// </summary>
    public LocalCohort(Table table, ColumnMapping mapping, string gapCode)
    {
        this.mapping = mapping;
        localRecipe = new(mapping, table, Notices);
        var calculator = mapping.Calculator;
        var located = calculator.Covariates.Select(covariate => mapping.Locate(covariate, table)).ToList();
        CovariateRecipe[] readable = [.. located.Select(recipe => Readable(recipe, table)).OfType<CovariateRecipe>()];
        Covariates = [.. located.Where(recipe => !gaps.ContainsKey(recipe.Name))];

        var reasons = new List<string>();
        foreach (var model in calculator.Models)
        {
            var outcome = mapping.OutcomeOf(model, Notices);
            var modelGaps = Gaps(model, outcome, table);
            if (outcome is null || modelGaps.Count > 0)
            {
                reasons.AddRange(modelGaps);
                var message = $"{Prose.Quote(model.Name)} is left out. {string.Join(" ", modelGaps)}";
                Notices.Add(new(gapCode, message, model.Name));
                continue;
            }

            Models.Add((model, StudyOf(model, outcome, readable, table)));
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
            .Where(entry => entry.Study != models[0].Study)
            .ToDictionary(entry => entry.Model.Name, entry => entry.Study.Cohort.Cause.Count(cause => cause > 0));
        return models[0].Study.Summary() with { EventsByModel = others.Count > 0 ? others : null };
    }

    /// <summary>
    /// Whether these appear to be the patients of a summary. A part of a cohort cannot be recognised.
    /// </summary>
    public bool Matches(CohortSummary? other)
    {
        if (other is null)
        {
            return false;
        }

        var agreements = Summary
            .Characteristics.Join(other.Characteristics, row => row.Covariate, row => row.Covariate, Agree)
            .ToList();
        var hasSameEvents = !Summary.Events.Except(other.Events).Any();
        var looksAlike = agreements.Count > 0 ? !agreements.Contains(false) : hasSameEvents;
        return Summary.Used == other.Used && looksAlike;
    }

    private static bool Agree(Characteristic local, Characteristic other)
    {
        if (local.Counts is not null)
        {
            return other.Counts is not null && !local.Counts.Except(other.Counts).Any();
        }

        return other.Quartiles is null || local.Quartiles!.Zip(other.Quartiles, Times.Tied).All(tied => tied);
    }

    private static IEnumerable<Notice> Differences(Variable variable)
    {
        var covariate = variable.Covariate;
        var name = Prose.Quote(covariate.Name);
        var absent = AbsentGroups(variable);
        if (absent.Count > 0)
        {
            yield return new(
                Notice.OtherLevels,
                $"No patient here has {name} = {Prose.Choices(absent)}, so the results do not apply to such patients."
            );
        }

        if (covariate.Observed is not { } observed)
        {
            yield break;
        }

        var outside = variable.Known().Count(value => !observed.Contains(value));
        if (outside > 0)
        {
            var message =
                $"For {Prose.Count(outside, "patient")}, {name} lies outside the {Prose.Number(observed.From)} to "
                + $"{covariate.Describe(observed.To)} that the calculator was fitted to. "
                + "They are kept; if they are many, check the unit.";
            yield return new(Notice.OutsideTrainingRange, message);
        }
    }

    private static List<string> AbsentGroups(Variable variable)
    {
        if (variable.Covariate.Groups() is not { } groups || variable.Covariate.Onset)
        {
            return [];
        }

        var counts = variable.GroupCounts();
        return [.. groups.Where((_, group) => counts[group] == 0)];
    }

    private static string DescribeOtherLevels(CovariateRecipe recipe, Column column, IEnumerable<string> others) =>
        $"Column {Prose.Quote(column.Name)} has {Prose.List(others.Select(Prose.Quote), most: 6)}, "
        + $"but the calculator's {Prose.Quote(recipe.Name)} must be {Prose.Choices(recipe.Levels!)}. "
        + "Map the file's values with 'recode'.";

    private static string DescribeUnknownOutcome(Outcome outcome)
    {
        var labels = Prose.List(outcome.Causes.Select(cause => cause.Label), "or");
        var names = Prose.List(outcome.Causes.Select(cause => Prose.Quote(cause.Name)));
        var noun = outcome.Causes.Length == 1 ? "cause" : "causes";
        return $"The recipe's outcome is not known to be {labels}. If it is, name its {noun} {names}; "
            + "otherwise give the model an 'outcome' of its own under 'models'.";
    }

    /// <summary>
    /// Reads the file once for each outcome. The notices of a later outcome name the model that needed it.
    /// </summary>
    private Study StudyOf(Model model, OutcomeRecipe outcome, CovariateRecipe[] covariates, Table table)
    {
        if (studies.TryGetValue(outcome, out var study))
        {
            return study;
        }

        study = Study.Read(table, localRecipe.For(outcome, covariates), mapping.Calculator.Covariates);
        var isFirstOutcome = studies.Count == 0;
        studies[outcome] = study;
        var newNotices = study.Notices.Except(Notices).ToList();
        Notices.AddRange(newNotices.Select(notice => isFirstOutcome ? notice : notice with { Model = model.Name }));
        return study;
    }

    /// <summary>
    /// The covariate with any level that the calculator lacks counted as missing; null, with its gap noted, if no row
    /// has a usable value.
    /// </summary>
    private CovariateRecipe? Readable(CovariateRecipe recipe, Table table)
    {
        if (Absence(recipe, table) is { } absence)
        {
            gaps[recipe.Name] = absence;
            return null;
        }

        var isOneColumn = recipe is { From: null, Onset: null, Constant: null };
        if (!isOneColumn)
        {
            return recipe;
        }

        var column = table.Find(recipe.Column ?? recipe.Name)!;
        if (recipe.Levels is not null)
        {
            column = Percentages.SpelledLike(column, recipe.Values(), table.Layout);
        }

        var others = ColumnMapping.OtherLevels(recipe, column);
        var isMissing = CovariateReader.MissingTest([.. recipe.Missing ?? [], .. others.Keys]);
        var mismatch = others.Count == 0 ? null : DescribeOtherLevels(recipe, column, others.Keys);
        bool IsLevel(string cell) =>
            recipe.Levels is not null && recipe.Levels.Any(level => Prose.SameName(level, cell));
        var hasNoUsableValue = column.Codes.Length > 0 && column.Values.All(cell => isMissing(cell) && !IsLevel(cell));
        if (hasNoUsableValue)
        {
            gaps[recipe.Name] = mismatch ?? $"Column {Prose.Quote(column.Name)} has no values.";
            return null;
        }

        if (mismatch is null)
        {
            return recipe;
        }

        var rows = Prose.Count(others.Values.Sum(), "row");
        var fate = localRecipe.IncompleteRows == IncompleteRows.Impute ? "imputed" : "left out";
        Notices.Add(new(Notice.OtherLevels, $"{mismatch} Until then those {rows} count as missing, and are {fate}."));
        return recipe with { Missing = [.. recipe.Missing ?? [], .. others.Keys] };
    }

    /// <summary>Why the file does not have a covariate at all; null if it does.</summary>
    private string? Absence(CovariateRecipe recipe, Table table)
    {
        var isOnset = mapping.Calculator.Covariates.First(covariate => covariate.Name == recipe.Name).Onset;
        if (isOnset && recipe is { Onset: null, Constant: null })
        {
            return $"The file does not show when {Prose.Quote(recipe.Name)} happened. Give that covariate an 'onset'.";
        }

        var absent = recipe.Columns().FirstOrDefault(name => table.Find(name) is null);
        return absent is null
            ? null
            : $"The file has no column {Prose.Quote(absent)}.{Prose.Suggestion(absent, table.ColumnNames)}";
    }

    private List<string> Gaps(Model model, OutcomeRecipe? outcome, Table table)
    {
        List<string> lacks = [.. model.Inputs().Where(gaps.ContainsKey).Select(name => gaps[name])];
        var required = outcome is null ? [] : localRecipe.RequiredColumns(outcome);
        var absent = required.Distinct().Where(name => table.Find(name) is null).ToList();
        if (absent.Count > 0)
        {
            lacks.Add($"For the outcome, the file has no column {Prose.Choices(absent)}.");
        }

        if (lacks.Count > 0)
        {
            lacks.Add("A recipe can map columns and levels that are named differently.");
        }

        if (outcome is null)
        {
            lacks.Add(DescribeUnknownOutcome(model.Outcome));
        }

        return lacks;
    }
}
