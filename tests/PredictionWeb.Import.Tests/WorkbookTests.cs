using System.Text;
using ClosedXML.Excel;
using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class WorkbookTests
{
    [Fact]
    public void Takes_the_sheet_that_holds_the_wanted_columns()
    {
        var workbook = Workbook(
            (
                "Codebook",
                [
                    ["variable", "meaning"],
                    ["age", "Age at surgery"],
                    ["days", "Follow-up"],
                    ["id", "Number"],
                ]
            ),
            (
                "Patients",
                [
                    [],
                    [null, "age", "days"],
                    [null, 61, 1799],
                ]
            )
        );

        var table = Read(workbook, "age", "days");

        Assert.Equal(("Patients", 3), (table.Layout.Sheet, table.LineOf(0)));
        Assert.Equal([1799], table.Values("days"));
    }

    [Fact]
    public void Says_when_another_sheet_would_do_as_well()
    {
        object?[][] rows =
        [
            ["age", "days"],
            [61, 1799],
        ];

        Assert.Contains(
            "'2020'",
            Assert.Single(Read(Workbook(("2019", rows), ("2020", rows)), "age").Layout.Assumptions)
        );
    }

    [Fact]
    public void A_number_cell_is_never_taken_for_thousands() =>
        Assert.Equal(
            [1.234, 2.5, 850],
            Read(
                    Workbook(
                        (
                            "A",
                            [
                                ["id", "index"],
                                [1, 1.234],
                                [2, "2,5"],
                                [3, 850],
                            ]
                        )
                    )
                )
                .Values("index")
        );

    [Fact]
    public void Reads_date_cells_below_a_title()
    {
        var table = Read(File.ReadAllBytes(Repository.Cohort("awkward/workbook.xlsx")));

        Assert.Equal((400, 3, "1992-02-07"), (table.RowCount, table.Layout.HeaderLine, table.Cells("surgery")[0]));
    }

    [Fact]
    public void Reads_the_format_of_Excel_97()
    {
        var table = Read(
            File.ReadAllBytes(Repository.PathOf("tests/PredictionWeb.Import.Tests/excel-97.xls")),
            "âge",
            "surgery"
        );

        Assert.Equal(("xls", "Patients"), (table.Layout.Format, table.Layout.Sheet));
        Assert.Equal([61.5, 72], table.Values("âge"));
        Assert.Equal(["1992-02-07", "1988-03-15"], table.Cells("surgery"));
    }

    [Fact]
    public void Refuses_a_workbook_that_was_cut_short() =>
        Assert.Contains("damaged", Refusal(File.ReadAllBytes(Repository.Cohort("awkward/workbook.xlsx"))[..9000]));

    [Theory]
    [InlineData("1")]
    [InlineData("true")]
    public void Counts_dates_from_1904_where_the_workbook_does(string flag)
    {
        var workbook = WithWorkbookPart(xml => xml.Replace("workbookPr ", $"workbookPr date1904=\"{flag}\" "));

        Assert.Equal(["1996-02-28"], Read(workbook).Cells("surgery"));
    }

    [Fact]
    public void Names_the_kinds_of_workbook_that_it_does_not_read()
    {
        const string Usual = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        var strict = WithWorkbookPart(xml => xml.Replace(Usual, "http://purl.oclc.org/ooxml/spreadsheetml/main"));
        var binary = Zip(("xl/workbook.bin", [1]), ("xl/worksheets/sheet1.bin", [2]));

        Assert.Contains("Strict Open XML", Refusal(strict));
        Assert.Contains("xlsb", Refusal(binary));
    }

    [Fact]
    public void Refuses_too_much_text_by_its_size()
    {
        var workbook = Workbook(
            (
                "A",
                [
                    ["id", "note"],
                    [1, new string('x', 30_000)],
                ]
            )
        );
        var limits = new ImportLimits { MaxWorkbookTextBytes = 20_000 };

        var refusal = Assert.Throws<UnreadableFileException>(() =>
            Table.Read(new MemoryStream(workbook), null, limits)
        );

        Assert.Contains("MaxWorkbookTextBytes", refusal.Message);
    }

    [Theory]
    [InlineData(0.9, "0%", "90%")]
    [InlineData(0.07, "0.00%", "7%")]
    [InlineData(0.12345, "0.0 %", "12.3450%")]
    [InlineData(90, "0\"%\"", "90")]
    [InlineData(90, "0\\%", "90")]
    public void A_percentage_cell_is_what_it_shows(double stored, string format, string expected)
    {
        using var workbook = new XLWorkbook(
            new MemoryStream(
                Workbook(
                    (
                        "A",
                        [
                            ["id", "staining"],
                            [1, stored],
                        ]
                    )
                )
            )
        );
        workbook.Worksheet("A").Cell(2, 2).Style.NumberFormat.Format = format;
        using var saved = new MemoryStream();
        workbook.SaveAs(saved);

        Assert.Equal([expected], Read(saved.ToArray()).Cells("staining"));
    }

    private static byte[] WithWorkbookPart(Func<string, string> change)
    {
        var parts = Unzip(
            Workbook(
                (
                    "A",
                    [
                        ["id", "surgery"],
                        [1, new DateTime(1992, 2, 27)],
                    ]
                )
            )
        );
        var index = Array.FindIndex(parts, part => part.Name == "xl/workbook.xml");
        parts[index].Bytes = Encoding.UTF8.GetBytes(change(Encoding.UTF8.GetString(parts[index].Bytes)));
        return Zip(parts);
    }
}
