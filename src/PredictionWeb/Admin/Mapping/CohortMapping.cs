using System.Text;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A cohort and the recipe that is being written for it. The recipe may be unfinished.</summary>
public sealed class CohortMapping
{
    private readonly Dictionary<string, List<Cells>> countedValues = [];

    public CohortMapping(StoredCohort cohort, Table table)
    {
        Cohort = cohort;
        Table = table;
        Inspection = Inspector.Inspect(table);
        var byName = Inspection.Columns.GroupBy(column => CellText.Key(column.Name));
        Columns = [.. byName.Where(sameName => sameName.Count() == 1).Select(sameName => sameName.Single())];
        Recipe = Inspection.Recipe;
        StatusColumns = StatusColumnsOf(Recipe);
    }

    public event Action? Changed;

    public StoredCohort Cohort { get; }

    public Table Table { get; }

    public Inspection Inspection { get; }

    /// <summary>The columns that a recipe can name, because no other column has the same name.</summary>
    public IReadOnlyList<ColumnProfile> Columns { get; }

    public Recipe Recipe { get; private set; }

    /// <summary>The columns that say how follow-up ended.</summary>
    public string[] StatusColumns { get; private set; }

    /// <summary>
    /// Set when the file is read for an existing calculator. The recipe's covariates then only say which columns
    /// hold the covariates of that calculator.
    /// </summary>
    public Calculator? Target { get; set; }

    /// <summary>The recipe that was last saved with the cohort.</summary>
    public Recipe? SavedRecipe =>
        Cohort.Recipe is { } json ? StrictJson.Read<Recipe>(Encoding.UTF8.GetBytes(json), "recipe") : null;

    /// <summary>Starts from the proposed recipe.</summary>
    public static async Task<CohortMapping> LoadAsync(
        StoredCohort cohort,
        CohortFiles files,
        CancellationToken cancellation
    )
    {
        var table = await files.ReadAsync(cohort.Id, null, cancellation);
        return await Task.Run(() => new CohortMapping(cohort, table), cancellation);
    }

    /// <summary>The recipe, ready to run; or a refusal that says what it lacks.</summary>
    public Recipe Checked()
    {
        if (MissingChoice() is { } request)
        {
            throw new RefusalException(request);
        }

        return Recipe.Read(Recipe.ToJson());
    }

    /// <summary>Asks for the first choice that the outcome still needs; null if it needs none.</summary>
    public string? MissingChoice()
    {
        var time = Recipe.Outcome.Time;
        var hasTimeColumns = time.Columns is null ? time is { From: not null, To: not null } : time.Columns.Length > 0;
        if (!hasTimeColumns)
        {
            return "Choose the columns that give the length of follow-up.";
        }

        if (time is { Columns: not null, Unit: null })
        {
            return "Choose the unit of follow-up.";
        }

        if (StatusColumns.Length == 0)
        {
            return "Choose the column that says how follow-up ended.";
        }

        return Recipe.Outcome.Causes.Length == 0 ? "Choose which status values are events." : null;
    }

    public void Change(Recipe recipe, string[]? statusColumns = null)
    {
        Recipe = recipe;
        StatusColumns = statusColumns ?? StatusColumns;
        Changed?.Invoke();
    }

    /// <summary>Adopts a recipe from elsewhere, with the status columns that it names.</summary>
    public void Replace(Recipe recipe) => Change(recipe, StatusColumnsOf(recipe));

    public ColumnProfile? Profile(string? name) =>
        name is null ? null : Columns.FirstOrDefault(column => CellText.Key(column.Name) == CellText.Key(name));

    /// <summary>The values that the columns take together; none if the file lacks one of the columns.</summary>
    public List<Cells> ValuesOf(params string[] names)
    {
        var key = string.Join('\n', names);
        if (!countedValues.TryGetValue(key, out var values))
        {
            var areInFile = names.Length > 0 && names.All(name => Profile(name) is not null);
            values = areInFile ? Cells.Count([.. names.Select(name => Table.Find(name)!)], Table.RowCount) : [];
            countedValues[key] = values;
        }

        return values;
    }

    private string[] StatusColumnsOf(Recipe recipe)
    {
        var named = recipe.Outcome.StatusColumns().DistinctBy(CellText.Key).ToArray();
        if (named.Length > 0)
        {
            return named;
        }

        return Inspection.StatusColumn is { } guess ? [guess] : [];
    }
}
