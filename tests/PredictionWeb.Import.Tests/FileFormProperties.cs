using System.Globalization;
using CsCheck;
using static PredictionWeb.Import.Tests.TestFiles;
using static PredictionWeb.Tests.Seeded;

namespace PredictionWeb.Import.Tests;

public class FileFormProperties
{
    [Theory]
    [InlineData("en-US", 1)]
    [InlineData("de-DE", 2)]
    [InlineData("tr-TR", 3)]
    public void One_table_reads_back_the_same_from_every_form(string culture, ulong seed)
    {
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        ForAll(Gen.Select(FileForm.Any, Gen.Bool), seed, cases: 300, sample =>
        {
            var (form, namesColumns) = sample;
            var table = Read(
                form.Save(),
                namesColumns ? [.. FileForm.Names.Select(name => name.ToUpperInvariant())] : []
            );
            var surgery = table.Find("surgery")!;
            var dates = ByRow(surgery, Dates.Parse([surgery], null, IsMissing)[0])
                .Select(day => DateOnly.FromDayNumber((int)day.Value))
                .ToArray();
            var ages = table.Values("âge");
            var days = table.Values("days");
            var statuses = table.Cells("status");
            var notes = table.Cells("note");

            Assert.Equal(
                FileForm.Patients,
                Enumerable
                    .Range(0, table.RowCount)
                    .Select(row => new FileForm.Patient(
                        ages[row],
                        days[row],
                        dates[row].ToDateTime(default),
                        statuses[row],
                        notes[row]
                    ))
            );
        });
    }

    [Fact]
    public void Damaged_bytes_give_a_table_or_a_plain_refusal()
    {
        var outcomes = new List<bool>();
        ForAll(Gen.Select(FileForm.Any, Damage), seed: 4, cases: 1500, sample =>
            outcomes.Add(IsRead(Damaged(sample.Item1.Save(), sample.Item2)))
        );

        Assert.Contains(true, outcomes);
        Assert.Contains(false, outcomes);
    }

    [Fact]
    public void Damage_inside_a_workbook_gives_a_table_or_a_plain_refusal()
    {
        var parts = Unzip(
            Workbook(
                (
                    "A",
                    [
                        ["id", "age", "surgery"],
                        [1, 61.5, new DateTime(1992, 2, 7)],
                        ["b", true, null],
                    ]
                )
            )
        );
        var outcomes = new List<bool>();
        ForAll(Gen.Select(Gen.Int[0, parts.Length - 1], Damage), seed: 5, cases: 400, sample =>
            outcomes.Add(
                IsRead(
                    Zip([
                        .. parts.Select(
                            (part, index) =>
                                (part.Name, index == sample.Item1 ? Damaged(part.Bytes, sample.Item2) : part.Bytes)
                        ),
                    ])
                )
            )
        );

        Assert.Contains(true, outcomes);
        Assert.Contains(false, outcomes);
    }

    [Fact]
    public void Damage_to_an_Excel_97_workbook_gives_a_table_or_a_plain_refusal()
    {
        var bytes = File.ReadAllBytes(Repository.PathOf("tests/PredictionWeb.Import.Tests/excel-97.xls"));
        var outcomes = new List<bool>();
        ForAll(Damage, seed: 7, cases: 1000, damage =>
            outcomes.Add(IsRead(Damaged(bytes, [.. damage.Select(spot => spot with { Kind = 9 })])))
        );

        Assert.Contains(true, outcomes);
        Assert.Contains(false, outcomes);
    }

    [Fact]
    public void Scraps_of_table_give_a_table_or_a_plain_refusal()
    {
        var scrap = Gen.OneOf(
            ",",
            ",",
            ";",
            "\t",
            " ",
            "\n",
            "\n",
            "\r",
            "\"",
            "\\",
            "#",
            "=",
            "1",
            "2,5",
            "a",
            "days",
            "Total",
            "----",
            "sep=",
            "\uFEFF",
            "\uFFFE",
            "1/2/03",
            "+"
        );
        var outcomes = new List<bool>();
        ForAll(scrap.Array[0, 24], seed: 6, cases: 3000, scraps =>
            outcomes.Add(IsRead(System.Text.Encoding.UTF8.GetBytes(string.Concat(scraps))))
        );

        Assert.Contains(true, outcomes);
        Assert.Contains(false, outcomes);
    }

    private static bool IsRead(byte[] bytes)
    {
        try
        {
            var table = Read(bytes, bytes.Length % 2 == 0 ? FileForm.Names : []);
            foreach (var column in table.Columns)
            {
                Assert.Equal(table.RowCount, column.Codes.Length);
                Assert.All(Numbers.Parse(column, IsMissing, table.Layout), cell =>
                    Assert.Equal(cell.Problem is null && !double.IsNaN(cell.Value), double.IsFinite(cell.Value))
                );
                Assert.Equal(column.Values.Count, Dates.Parse([column], DateOrder.Dmy, IsMissing)[0].Length);
            }

            return true;
        }
        catch (UnreadableFileException refusal)
        {
            Assert.EndsWith(".", refusal.Message);
            Assert.DoesNotContain(refusal.Message, char.IsControl);
            return false;
        }
    }
}
