using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>What the forms need to know about a file, whatever its recipe.</summary>
public sealed class MappedFile
{
    private readonly Dictionary<string, ColumnProfile> profiles;
    private readonly Dictionary<string, List<Cells>> countedValues = [];
    private readonly Dictionary<string, string[]> unreadableNumbers = [];

    public MappedFile(Table table)
    {
        Table = table;
        Inspection = Inspector.Inspect(table);
        var byName = Inspection.Columns.GroupBy(column => CellText.Key(column.Name));
        Columns = [.. byName.Where(sameName => sameName.Count() == 1).Select(sameName => sameName.Single())];
        profiles = Columns.ToDictionary(column => CellText.Key(column.Name));
        var values = Columns.SelectMany(column => column.Values).Select(counted => counted.Value);
        Words = [.. table.ColumnNames, .. values];
    }

    public Table Table { get; }

    public Inspection Inspection { get; }

    /// <summary>The columns that a recipe can name, because no other column has the same name.</summary>
    public IReadOnlyList<ColumnProfile> Columns { get; }

    /// <summary>The names of the columns and the values of the categories.</summary>
    public HashSet<string> Words { get; }

    public ColumnProfile? Profile(string? name) => name is null ? null : profiles.GetValueOrDefault(CellText.Key(name));

    public bool Has(IEnumerable<string> columns) => columns.All(column => Profile(column) is not null);

    public ColumnAdvice? AdviceOn(ColumnProfile column) =>
        Inspection.Advice.FirstOrDefault(advice => advice.Column == column.Name);

    /// <summary>The values that the columns take together; none if the file lacks one of the columns.</summary>
    public List<Cells> ValuesOf(params string[] names)
    {
        var key = string.Join('\n', names);
        if (!countedValues.TryGetValue(key, out var values))
        {
            var areInFile = names.Length > 0 && Has(names);
            values = areInFile ? Cells.Count([.. names.Select(name => Table.Find(name)!)], Table.RowCount) : [];
            countedValues[key] = values;
        }

        return values;
    }

    /// <summary>The texts in a column that are neither numbers nor missing, such as "&lt;1".</summary>
    public string[] UnreadableNumbersIn(ColumnProfile profile)
    {
        if (!unreadableNumbers.TryGetValue(profile.Name, out var texts))
        {
            var column = Table.Find(profile.Name)!;
            var cells = Numbers.Parse(column, MissingValues.In(column), Table.Layout, profile.Unit);
            texts = [.. column.Values.Where((_, code) => cells[code].Problem is not null).DistinctBy(CellText.Key)];
            unreadableNumbers[profile.Name] = texts;
        }

        return texts;
    }

    /// <summary>The column as a covariate; null if it cannot be one.</summary>
    public CovariateRecipe? AsCovariate(ColumnProfile column)
    {
        if (AdviceOn(column)?.Covariate is { } advised)
        {
            return advised with { Levels = advised.Levels is [] ? null : advised.Levels };
        }

        if (column.Type is not (ColumnType.Number or ColumnType.Category or ColumnType.Text))
        {
            return null;
        }

        var name = Names.Line(column.Name);
        return new()
        {
            Name = name,
            Type = column.Type == ColumnType.Number ? CovariateType.Number : CovariateType.Category,
            Column = name == column.Name ? null : column.Name,
        };
    }

    /// <summary>The last date on which anybody's follow-up ends; null if the time is not given by dates.</summary>
    public DateOnly? LatestDate(TimeRecipe time)
    {
        if (time.From is null || !Has(time.AllColumns()))
        {
            return null;
        }

        try
        {
            Column[] columns = [.. time.AllColumns().Select(name => Table.Find(name)!)];
            var dates = Dates.Read(columns, time.DateOrder, Fitting.Cohorts.CovariateReader.MissingTest(time.Missing));
            var days = dates.Days.SelectMany(cells => cells).Select(cell => cell.Value).Where(double.IsFinite).ToList();
            return dates.AreOnCalendar && days.Count > 0 ? DateOnly.FromDayNumber((int)days.Max()) : null;
        }
        catch (UnreadableFileException)
        {
            // The preview says why the dates cannot be read.
            return null;
        }
    }
}
