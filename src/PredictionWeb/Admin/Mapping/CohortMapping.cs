using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A cohort and the recipe that is being written for it. The recipe may be unfinished.</summary>
public sealed class CohortMapping : ICheckable
{
    public CohortMapping(StoredCohort cohort, MappedFile file)
    {
        Cohort = cohort;
        File = file;
        Recipe = file.Inspection.Recipe;
        Replace(Recipe);
    }

    /// <summary>The recipe has changed.</summary>
    public event Action? Changed;

    /// <summary>There is a new <see cref="Check"/>.</summary>
    public event Action? CheckFinished;

    public StoredCohort Cohort { get; }

    public MappedFile File { get; }

    public Table Table => File.Table;

    public Recipe Recipe { get; private set; }

    /// <summary>Counts the changes.</summary>
    public int Revision { get; private set; }

    public StatusForm StatusForm { get; private set; }

    /// <summary>The columns whose values are given meanings, in <see cref="StatusForm.Values"/>.</summary>
    public string[] StatusColumns { get; private set; } = [];

    /// <summary>
    /// Set when the file is read for an existing calculator. The recipe's covariates then only say which columns
    /// hold the covariates of that calculator.
    /// </summary>
    public Calculator? Target { get; set; }

    /// <summary>The events of the <see cref="Target"/>, to which the file's statuses must be matched.</summary>
    public IEnumerable<Cause> TargetCauses =>
        Target?.Models.SelectMany(model => model.Outcome.Causes).DistinctBy(cause => cause.Name) ?? [];

    /// <summary>A treatment study takes no imputation, delayed entry or onsets, so none are offered.</summary>
    public bool IsForTreatmentStudy { get; set; }

    /// <summary>Whether the models are still to be proposed, because nobody has chosen them.</summary>
    public bool ProposesModels { get; set; }

    /// <summary>What the file showed when it was last read; null while a choice is missing.</summary>
    public MappingCheck? Check { get; private set; }

    /// <summary>Starts from the proposed recipe.</summary>
    public static async Task<CohortMapping> LoadAsync(
        StoredCohort cohort,
        CohortFiles files,
        CancellationToken cancellation
    )
    {
        var table = await files.ReadAsync(cohort.Id, null, cancellation);
        return await Task.Run(() => new CohortMapping(cohort, new(table)), cancellation);
    }

    /// <summary>The recipe, ready to run; or a refusal that says what it lacks.</summary>
    public Recipe Checked()
    {
        if (MissingChoice() is { } request)
        {
            throw new RefusalException(request);
        }

        try
        {
            return Recipe.Read(Recipe.ToJson());
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException(InPageWords(refusal.Message));
        }
    }

    public string? MissingChoice() => MissingChoices.Of(this).FirstOrDefault();

    public Func<MappingCheck> PrepareCheck()
    {
        var recipe = IsForTreatmentStudy ? Recipe with { Tuning = null, IncompleteRows = null } : Recipe;
        return () => MappingCheck.Of(Table, recipe);
    }

    public void Show(MappingCheck? check)
    {
        Check = check;
        CheckFinished?.Invoke();
    }

    public void Change(Recipe recipe, string[]? statusColumns = null, StatusForm? statusForm = null)
    {
        Recipe = recipe;
        StatusColumns = statusColumns ?? StatusColumns;
        StatusForm = statusForm ?? StatusForm;
        Revision++;
        Changed?.Invoke();
    }

    /// <summary>A change to the models, after which they no longer follow the proposal.</summary>
    public void ChooseModels(Recipe recipe)
    {
        ProposesModels = false;
        Change(recipe);
    }

    /// <summary>
    /// Adopts a recipe from elsewhere, in the form that can show its status rules. If it has no such rules yet,
    /// <paramref name="statusColumns"/> are the columns that were chosen for them.
    /// </summary>
    public void Replace(Recipe recipe, string[]? statusColumns = null)
    {
        string[] named = [.. recipe.Outcome.StatusColumns().DistinctBy(CellText.Key)];
        string[] guessed = File.Inspection.StatusColumn is { } guess ? [guess] : [];
        var columns = named.Length > 0 ? named : statusColumns ?? guessed;
        Change(recipe, columns, StatusForms.Of(recipe.Outcome));
    }

    public ColumnProfile? Profile(string? name) => File.Profile(name);

    public string InPageWords(string message) => new PageWording(Recipe, File.Words).Of(message);

    public Notice InPageWords(Notice notice) => notice with { Message = InPageWords(notice.Message) };
}
