using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Json;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A cohort and the recipe that is being written for it. A page cascades one to a <see cref="MappingEditor"/>. The recipe may be unfinished.</summary>
public sealed class CohortMapping
{
    private readonly Dictionary<string, List<Cells>> combinations = [];

    public CohortMapping(StoredCohort cohort, Table table)
    {
        (Cohort, Table, Inspection) = (cohort, table, Inspector.Inspect(table));
        Columns =
        [
            .. Inspection
                .Columns.GroupBy(column => CellText.Key(column.Name))
                .Where(same => same.Count() == 1)
                .Select(same => same.First()),
        ];
        Recipe = Inspection.Recipe;
        Replace(Recipe);
    }

    public event Action? Changed;

    public StoredCohort Cohort { get; }

    public Table Table { get; }

    public Inspection Inspection { get; }

    /// <summary>Those that a recipe can name.</summary>
    public IReadOnlyList<ColumnProfile> Columns { get; }

    public Recipe Recipe { get; private set; }

    /// <summary>The columns that say how follow-up ended.</summary>
    public string[] StatusColumns { get; private set; } = [];

    /// <summary>Set when the file is read for a calculator that exists. The recipe's covariates then only say where the file keeps that calculator's.</summary>
    public Calculator? Target { get; set; }

    /// <summary>The recipe that was last kept with the cohort.</summary>
    public Recipe? Kept =>
        Cohort.Recipe is { } json ? StrictJson.Read<Recipe>(System.Text.Encoding.UTF8.GetBytes(json), "recipe") : null;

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
    public Recipe Checked() =>
        Unfinished(Recipe) is { } lack ? throw new RefusalException(lack) : Recipe.Read(Recipe.ToJson());

    /// <summary>What the outcome still needs, in the editor's words.</summary>
    public string? Unfinished(Recipe recipe) =>
        recipe.Outcome switch
        {
            { Time.Columns: [] } or { Time: { Columns: null, From: null } } or { Time: { Columns: null, To: null } } =>
                "Choose where the file keeps the length of follow-up.",
            { Time: { Columns: not null, Unit: null } } => "Choose the unit of follow-up.",
            _ when StatusColumns.Length == 0 => "Choose the column that says how follow-up ended.",
            { Causes: [] } => "Say which status values are events.",
            _ => null,
        };

    public void Change(Recipe recipe, string[]? statusColumns = null)
    {
        (Recipe, StatusColumns) = (recipe, statusColumns ?? StatusColumns);
        Changed?.Invoke();
    }

    /// <summary>Takes up a recipe from elsewhere.</summary>
    public void Replace(Recipe recipe) =>
        Change(
            recipe,
            recipe.Outcome.Rules().SelectMany(rule => rule.Keys).DistinctBy(CellText.Key).ToArray() is [_, ..] named
                    ? named
                : Inspection.StatusColumn is { } guess ? [guess]
                : []
        );

    public ColumnProfile? Profile(string? name) =>
        name is null ? null : Columns.FirstOrDefault(column => CellText.Key(column.Name) == CellText.Key(name));

    /// <summary>The values that the columns take together, the commonest first; none if the file lacks one of the columns.</summary>
    public List<Cells> ValuesOf(params string[] names)
    {
        var key = string.Join('\n', names);
        if (!combinations.TryGetValue(key, out var found))
        {
            combinations[key] = found =
                names.Length > 0 && names.All(name => Profile(name) is not null)
                    ? Count([.. names.Select(name => Table.Find(name)!)])
                    : [];
        }

        return found;
    }

    private List<Cells> Count(Column[] columns)
    {
        var groups = new int[Table.RowCount];
        foreach (var column in columns)
        {
            var (keys, numbers) = (column.Values.Select(CellText.Key).ToArray(), new Dictionary<(int, string), int>());
            for (var row = 0; row < groups.Length; row++)
            {
                var pair = (groups[row], keys[column.Codes[row]]);
                groups[row] = numbers.TryAdd(pair, numbers.Count) ? numbers.Count - 1 : numbers[pair];
            }
        }

        return
        [
            .. Enumerable
                .Range(0, groups.Length)
                .GroupBy(row => groups[row])
                .Select(rows => new Cells(
                    Array.ConvertAll(columns, column => column.Values[column.Codes[rows.First()]]),
                    rows.Count()
                ))
                .OrderByDescending(cells => cells.Rows),
        ];
    }
}

/// <summary>A value in each of some columns, and how many rows have them.</summary>
public sealed record Cells(string[] Values, int Rows)
{
    public string Words =>
        string.Join(" + ", Values.Select(value => value.Length == 0 ? "(empty)" : Names.Line(value)));
}
