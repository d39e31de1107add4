using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Batch;

/// <summary>A number that is the years between two dates, such as the age at diagnosis.</summary>
internal static class CovariateDates
{
    private const int Start = 0;

    /// <summary>The column of the start, then those of the end; none if no dates are read.</summary>
    public static string[] HeadingsOf(CovariateRecipe recipe) =>
        recipe.From is null ? [] : [recipe.From, .. recipe.To ?? []];

    /// <summary>Whether the recipe takes the covariate from dates, and the table has their columns.</summary>
    public static bool AreIn(Table table, CovariateRecipe recipe) =>
        recipe is { From: not null, To: not null }
        && table.Find(recipe.From) is not null
        && recipe.To.Any(name => table.Find(name) is not null);

    public static CovariateValues Read(Table table, Covariate covariate, CovariateRecipe recipe)
    {
        Column[] columns = [.. HeadingsOf(recipe).Select(table.Find).OfType<Column>()];
        var dates = ReadDates(columns, covariate, recipe);

        CovariateCell CellOf(int row)
        {
            NumberCell Day(int column) => dates.Days[column][columns[column].Codes[row]];
            bool IsEmpty(int column) => double.IsNaN(Day(column).Value) && Day(column).Problem is null;

            var end = Start + 1;
            while (end < columns.Length - 1 && IsEmpty(end))
            {
                end++;
            }

            var faulty = Day(Start).Problem is null ? end : Start;
            if (Day(faulty).Problem is { } problem)
            {
                return new(double.NaN, $"In {Prose.Quote(columns[faulty].Name)}, {problem}");
            }

            var years = dates.DaysBetween(row, Start, end) / TimeReader.DaysPerYear;
            return years < 0
                ? CovariateCell.Refused(columns[end].Name, $"lies before {Prose.Quote(columns[Start].Name)}.")
                : CovariateCell.Checked(covariate, covariate.Name, years / (recipe.DivideBy ?? 1));
        }

        int[] rows = [.. Enumerable.Range(0, table.RowCount)];
        var source =
            $"{Prose.Quote(covariate.Name)} is computed from the dates in "
            + $"{Prose.List(columns.Select(column => Prose.Quote(column.Name)))}, as it was for the cohort.";
        return new(rows, Array.ConvertAll(rows, CellOf)) { Assumptions = [source, .. dates.Assumptions] };
    }

    private static DateColumns ReadDates(Column[] columns, Covariate covariate, CovariateRecipe recipe)
    {
        try
        {
            return Dates.Read(columns, recipe.DateOrder, CovariateReader.MissingTest(recipe.Missing));
        }
        catch (UnreadableFileException refusal)
        {
            throw new RefusalException(
                $"{refusal.Message} A batch has no recipe to change: write the dates as year-month-day, "
                    + $"or replace them with a column {Prose.Quote(covariate.Name)}.",
                covariate.Name
            );
        }
    }
}
