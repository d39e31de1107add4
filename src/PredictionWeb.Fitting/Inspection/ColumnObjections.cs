using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>
/// The reasons not to propose a column as a covariate, each as a sentence. Null means that there is none.
/// </summary>
internal sealed class ColumnObjections(UsedPatients patients, SampledColumn? age)
{
    private const int LongestName = 100;
    private const int MostLevels = 10;
    private const int FewestDiffering = 5;
    private const int FewestClericalCodes = 5;

    /// <summary>Whole numbers that all differ are codes, if chance would have given this many ties.</summary>
    private const double ExpectedTies = 10;
    private const double SmallestLongCode = 100_000;

    private readonly LaterKnowledge later = new(patients, age);

    /// <summary>Why the column cannot be a covariate at all.</summary>
    public string? RulingOut(SampledColumn column) => RoleOf(column.Name) ?? ByType(column);

    /// <summary>Why the column is not proposed, though the user may choose it.</summary>
    public string? Against(SampledColumn column, CovariateRecipe covariate) =>
        LaterKnowledge.ByHeading(column)
        ?? ByHeading(column)
        ?? ByRows(column, covariate)
        ?? later.ByValues(column)
        ?? ByValues(column, covariate);

    /// <summary>Each patient's number, or the index of their level; NaN for a gap.</summary>
    public double[] AsDeclared(SampledColumn column, CovariateRecipe covariate)
    {
        if (covariate.Levels is null)
        {
            return patients.First(column.Values);
        }

        var index = CovariateReader.LevelIndex(covariate, covariate.Levels);
        double LevelOf(string? cell) =>
            cell is not null && index.TryGetValue(CellText.Key(cell), out var level) ? level : double.NaN;

        return Array.ConvertAll(patients.FirstTexts(column), LevelOf);
    }

    private static string? ByType(SampledColumn column)
    {
        if (column.Name.Length > LongestName || column.Name.Any(char.IsControl))
        {
            return "Its heading is too long, or has several lines. Rename it in the file to use it.";
        }

        return column.Profile.Type switch
        {
            ColumnType.Empty => "It has no values.",
            ColumnType.Identifier => "It may identify a patient.",
            ColumnType.Date => "It is a date.",
            ColumnType.Text => "It is free text, or has too many different values for a category.",
            _ => null,
        };
    }

    private static bool AreCodes(double[] known)
    {
        var areDifferentIntegers =
            Array.TrueForAll(known, double.IsInteger) && known.Distinct().Count() == known.Length;
        var tiesByChance = (double)known.Length * known.Length / (2 * (known.Max() - known.Min()));
        return areDifferentIntegers && (tiesByChance > ExpectedTies || Association.Median(known) > SmallestLongCode);
    }

    /// <summary>
    /// The numbers 1 to k, all about as common, as those of batches are and those of measurements are not.
    /// </summary>
    private static bool AreEvenlySpreadCodes(double[] known)
    {
        var counts = known.CountBy(value => value).Select(code => code.Value).ToList();
        var runsFromOne = Array.TrueForAll(known, double.IsInteger) && known.Min() == 1 && known.Max() == counts.Count;
        var expected = (double)known.Length / counts.Count;
        var chiSquare = counts.Sum(count => (count - expected) * (count - expected) / expected);
        var df = counts.Count - 1;
        var isEven = chiSquare < df + (4 * Math.Sqrt(2 * df));
        return runsFromOne && counts.Count >= FewestClericalCodes && isEven;
    }

    private string? RoleOf(string name)
    {
        var proposal = patients.Proposal;
        var outcome = proposal.Outcome;
        (IEnumerable<string?> Columns, string Reason)[] roles =
        [
            ([patients.Sample.Patient], "It names the patient."),
            (outcome.Time.AllColumns().Where(column => column != age?.Name), "It gives the follow-up."),
            ([proposal.StatusColumn, .. outcome.StatusColumns()], "It gives the status."),
            (proposal.Visits?.AllColumns() ?? [], "It gives the time of a visit."),
            (outcome.Entry?.AllColumns() ?? [], "It says when observation began."),
            (proposal.Exclude?.Columns() ?? [], "It chooses the rows that are used."),
        ];
        return roles.Where(role => role.Columns.Contains(name)).Select(role => role.Reason).FirstOrDefault();
    }

    private string? ByHeading(SampledColumn column)
    {
        var heading = column.Heading;
        if (patients.Proposal.RivalStatuses.Contains(column.Name))
        {
            return "It may be the status, or a second endpoint.";
        }

        if (column.Name.StartsWith('('))
        {
            return "It has no heading, so nothing says what it is.";
        }

        var isClerical = heading.Has(CovariateWords.Clerical) || heading.Words is ["site"];
        if (isClerical && column != age)
        {
            return "It seems to say where or how the data were recorded, not how the patient is.";
        }

        if (column.IsCalendarYear || (heading.Has(TimeWords.CalendarYear) && !heading.Has(CovariateWords.Age)))
        {
            return "It is a calendar year, and new patients would lie beyond the years in the file.";
        }

        var isOtherAge = age is not null && column != age && heading.Has(CovariateWords.Age, TimeWords.Birth);
        if (isOtherAge)
        {
            return $"The age is taken from {Prose.Quote(age!.Name)}.";
        }

        return KnownSources.Objection(column.Name, patients.Proposal.Source);
    }

    private string? ByRows(SampledColumn column, CovariateRecipe covariate)
    {
        var changes = covariate.Updated is not true && column != age && patients.Varies(column);
        return changes
            ? "It differs between a patient's rows, and the file does not show its value at the start."
            : null;
    }

    private string? ByValues(SampledColumn column, CovariateRecipe covariate)
    {
        var known = Association.Known(AsDeclared(column, covariate));
        var gaps = patients.Count - known.Length;
        if (known.Length == 0 || gaps > CovariateProposal.MostMissing * patients.Count)
        {
            var percent = Math.Round(100.0 * gaps / Math.Max(patients.Count, 1));
            return $"It is missing for {percent}% of the patients, which is too many to impute.";
        }

        var commonest = known.CountBy(value => value).Max(value => value.Value);
        if (known.Length - commonest < FewestDiffering)
        {
            return "It has the same value for all, or nearly all, patients when follow-up starts.";
        }

        if (covariate.Levels?.Length > MostLevels)
        {
            return $"It has {covariate.Levels.Length} levels. Merge them into {MostLevels} or fewer to use it.";
        }

        var mayBeCode = column.IsNumber && !CovariateProposal.IsRecognised(column);
        if (mayBeCode && (AreCodes(known) || AreEvenlySpreadCodes(known)))
        {
            return "Its numbers look like codes or group numbers, not like a measurement.";
        }

        return CovariateDeclaration.ReadsEveryCell(covariate, column, patients.Sample.Whole)
            ? null
            : "Some of its cells are not numbers. Correct them, or list them as missing, to use it.";
    }
}
