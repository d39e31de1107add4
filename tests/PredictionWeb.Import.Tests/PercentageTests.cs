using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class PercentageTests
{
    private static readonly FileLayout Sheet = new("xlsx", Sheet: "A");
    private static readonly FileLayout Text = new("text", Separator: ',');

    [Theory]
    [InlineData(null, null, null, 90)]
    [InlineData("%", 100.0, null, 90)]
    [InlineData(null, null, 1.0, 90)]
    [InlineData("%", 1.0, null, 0.9)]
    [InlineData(null, null, 0.2, 0.9)]
    [InlineData("proportion", null, null, 0.9)]
    public void A_recipe_in_fractions_keeps_them(string? unit, double? max, double? cut, double expected)
    {
        var read = Read("90%", Sheet, new(unit, max, cut is null ? null : [cut.Value]));

        Assert.Equal(expected, read.Cells[0].Value);
        Assert.NotNull(read.Assumption);
    }

    [Theory]
    [InlineData("90%", true, null, 100, 90)]
    [InlineData("90%", false, "%", 100, 90)]
    [InlineData("90%", true, null, 1, 0.9)]
    [InlineData("90%", false, null, 1, 0.9)]
    [InlineData("1%", true, null, 1, 0.01)]
    [InlineData("0.9", true, null, 1, 0.9)]
    [InlineData("0.5%", false, "%", 1, 0.5)]
    [InlineData("1%", false, null, 1, double.NaN)]
    [InlineData("90%", true, "%", 1, double.NaN)]
    public void One_patient_is_put_on_the_calculators_scale_or_refused(
        string cell,
        bool isWorkbook,
        string? unit,
        double largest,
        double expected
    )
    {
        var read = Read(cell, isWorkbook ? Sheet : Text, new(unit, LargestFitted: largest)).Cells[0];

        Assert.Equal(expected, read.Value);
        Assert.Equal(double.IsNaN(expected), read.Problem is not null);
    }

    [Theory]
    [InlineData(4, "%", 1, 0.04)]
    [InlineData(0.04, "%", 1, 0.04)]
    [InlineData(4, "", 100, 4)]
    [InlineData(0.04, "", 100, double.NaN)]
    public void A_cohort_shows_its_scale(double step, string sign, double largest, double expected)
    {
        var cells = string.Join('|', Enumerable.Range(1, 24).Select(index => $"{index * step:0.##}{sign}"));

        Assert.Equal(expected, Read(cells, Sheet, new("%", LargestFitted: largest)).Cells[0].Value);
    }

    [Fact]
    public void A_cell_that_lost_its_format_is_not_taken_for_a_small_percentage()
    {
        Assert.Contains("same format", Read("0.9|80%|70%", Sheet, new(Unit: null)).Cells[0].Problem);
        Assert.Equal([0.9, 0.8], Read("0.9|80%", Sheet, new(null, Max: 1)).Cells.Select(cell => cell.Value));
    }

    [Fact]
    public void Listed_values_match_as_shown_or_as_stored()
    {
        var column = ColumnOf("dose", "50%", "100%");

        Assert.Equal(["0.5", "1"], Percentages.SpelledLike(column, ["0.5", "1"], Sheet).Values);
        Assert.Equal(["50%", "100%"], Percentages.SpelledLike(column, ["50%", "100%"], Sheet).Values);
    }

    private static NumberColumn Read(string cells, FileLayout layout, NumberScale scale) =>
        Percentages.Read(ColumnOf("staining", cells.Split('|')), IsMissing, layout, scale);
}
