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
}
