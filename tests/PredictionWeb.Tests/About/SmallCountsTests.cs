using PredictionWeb.Reports.ModelCards;

namespace PredictionWeb.Tests.ModelCards;

public class SmallCountsTests
{
    [Theory]
    [InlineData(new[] { 95, 5 }, "95 (95%)|5 (5%)")]
    [InlineData(new[] { 2979, 3 }, "2,978 to 2,982|<5")]
    [InlineData(new[] { 0, 60, 38, 2 }, "<5|54 to 62|38 (38%)|<5")]
    [InlineData(new[] { 5, 0, 20, 75 }, "masked|masked|masked|75 (75%)")]
    [InlineData(new[] { 4, 4 }, "masked|masked")]
    public void A_small_part_takes_another_into_hiding(int[] counts, string shown) =>
        Assert.Equal(shown, string.Join('|', SmallCounts.Parts(counts)));

    [Theory]
    [InlineData(2, 40)]
    [InlineData(3, 30)]
    [InlineData(4, 22)]
    public void No_small_count_follows_from_a_table_and_its_total_even_to_one_who_knows_the_rule(int parts, int most)
    {
        static IEnumerable<int[]> Tables(int parts, int total) =>
            parts == 1
                ?
                [
                    [total],
                ]
                : Enumerable
                    .Range(0, total + 1)
                    .SelectMany(first => Tables(parts - 1, total - first).Select(rest => (int[])[first, .. rest]));
        var lookAlikes = Enumerable
            .Range(SmallCounts.Least, most)
            .SelectMany(total => Tables(parts, total))
            .GroupBy(table => (table.Sum(), string.Join('|', SmallCounts.Parts(table))));
        Assert.Empty(
            from tables in lookAlikes
            from part in Enumerable.Range(0, parts)
            where tables.First()[part] < SmallCounts.Least && tables.DistinctBy(table => table[part]).Count() < 2
            select $"{tables.Key}, part {part}"
        );
    }

    [Fact]
    public void A_total_is_a_range_when_a_part_is_small()
    {
        Assert.Equal("1,010", SmallCounts.Total([1000, 10]));
        Assert.Equal("1,010 to 1,018", SmallCounts.Total([1000, 10, 1, 3]));
    }

    [Fact]
    public void A_count_close_to_one_that_it_overlaps_is_masked() =>
        Assert.Equal(["masked", "105"], [SmallCounts.Beside(104, [300, 100]), SmallCounts.Beside(105, [300, 100])]);
}
