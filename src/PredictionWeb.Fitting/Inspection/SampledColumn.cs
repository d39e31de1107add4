using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>A column's heading and profile, with its values in the sampled rows.</summary>
internal sealed class SampledColumn
{
    private const int MostStatusValues = 12;
    private const int EarliestYear = 1900;
    private const int LatestYear = 2100;

    private readonly Column cells;

    public SampledColumn(ColumnProfile profile, Column cells, FileLayout layout, DateOrder dateOrder)
    {
        this.cells = cells;
        Profile = profile;
        Heading = new(profile.Name);
        IsDate = HoldsDates(profile, cells);

        var byCode = ValuesByCode(layout, dateOrder);
        Values = Array.ConvertAll(cells.Codes, code => byCode[code]);
    }

    public ColumnProfile Profile { get; }

    public string Name => Profile.Name;

    public Heading Heading { get; }

    public bool IsDate { get; }

    public bool IsNumber => Profile.Type == ColumnType.Number;

    public bool IsCategory => Profile.Type == ColumnType.Category;

    public bool HasFewValues => Profile.Values.Count is > 0 and <= MostStatusValues;

    public bool IsCalendarYear => IsNumber && Profile is { Min: >= EarliestYear, Max: <= LatestYear };

    /// <summary>For each row: a number, a day, or else a code for its text. NaN where there is no value.</summary>
    public double[] Values { get; }

    public string TextAt(int row) => cells.Values[cells.Codes[row]];

    public bool IsKnown(int row) => !double.IsNaN(Values[row]);

    /// <summary>A date of birth is profiled as an identifier.</summary>
    public static bool HoldsDates(ColumnProfile profile, Column cells)
    {
        if (profile.Type != ColumnType.Identifier)
        {
            return profile.Type == ColumnType.Date;
        }

        var present = cells.Values.Where(cell => !ColumnProfiler.IsMissing(cell)).Take(ColumnProfiler.ValuesJudged);
        return new Heading(profile.Name).Has(TimeWords.Birth) && present.All(DateEvidence.TestFor(cells));
    }

    /// <summary>The unit of time that the cells or the heading give, unless they give several.</summary>
    public TimeUnit? StatedUnit()
    {
        var stated = TimeUnits.NamedIn(Heading).Union(TimeUnits.NamedIn(new(Profile.Unit ?? ""))).ToArray();
        return stated.Length switch
        {
            0 => ShortUnit(),
            1 => stated[0],
            _ => null,
        };
    }

    private TimeUnit? ShortUnit()
    {
        if (!Heading.Has(TimeWords.FollowUp, TimeWords.Time, OutcomeWords.Recurrence))
        {
            return null;
        }

        return TimeUnits.Abbreviated(Heading.Words[^1]);
    }

    private double[] ValuesByCode(FileLayout layout, DateOrder dateOrder)
    {
        if (IsDate)
        {
            return Days(dateOrder);
        }

        return IsNumber ? NumbersByCode(layout) : TextCodes();
    }

    private double[] Days(DateOrder order)
    {
        try
        {
            return Array.ConvertAll(Dates.Parse([cells], order, ColumnProfiler.IsMissing)[0], cell => cell.Value);
        }
        catch (UnreadableFileException)
        {
            // The profile's problems report it.
            return [.. cells.Values.Select(_ => double.NaN)];
        }
    }

    private double[] NumbersByCode(FileLayout layout)
    {
        var codes = Profile.LikelyMissingCodes.Select(code => code.Value).ToHashSet();
        var isMissing = MissingValues.In(cells);
        var numbers = Numbers.Parse(cells, cell => isMissing(cell) || codes.Contains(cell), layout);
        return [.. numbers.Select((number, code) => DetectionLimit.NumberFor(cells.Values[code]) ?? number.Value)];
    }

    private double[] TextCodes()
    {
        var isMissing = MissingValues.In(cells);
        var codeOfKey = new Dictionary<string, double>();

        double CodeOf(string cell)
        {
            var key = CellText.Key(cell);
            codeOfKey.TryAdd(key, codeOfKey.Count);
            return codeOfKey[key];
        }

        return [.. cells.Values.Select(cell => isMissing(cell) ? double.NaN : CodeOf(cell))];
    }
}
