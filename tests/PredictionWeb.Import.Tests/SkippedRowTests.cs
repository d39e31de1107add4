using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class SkippedRowTests
{
    [Fact]
    public void Reports_every_skipped_row_by_kind_and_line()
    {
        var table = Read(
            """
            Breast cohort,,,
            # exported on Monday
            id,age,size,status
            ,years,mm,
            1,61,20,alive
            ,,,
            # second hospital
            id,age,size,status
            2,72,35,dead
            3,55,12,alive
            Total,188,67,
            Source: the registry
            """
        );

        Assert.Equal(["1", "2", "3"], table.Cells("id"));
        Assert.Equal(
            [
                "Skipped 2 title or comment rows above the header (lines 1, 2).",
                "Skipped 1 further header row (line 4).",
                "Skipped 1 blank row (line 6).",
                "Skipped 1 comment row (line 7).",
                "Skipped 1 repeated header row (line 8).",
                "Skipped 2 rows of notes or totals below the table (lines 11, 12).",
            ],
            table.Layout.Remarks
        );
    }

    [Theory]
    [InlineData("id,age,days\n#1,61,10\n#2,72,20\n#3,55,30\n")]
    [InlineData("id,age,days\n#A1,61,10\nB,72,20\n#N/A,55,30\n")]
    [InlineData("status,age,days\nalive,not asked,not asked\nalive,72,20\ndead,55,30\n")]
    [InlineData("status,age,days\nlost,NA,NA\nalive,72,20\ndead,55,30\n")]
    [InlineData("status,age,days\nlost,6o,1o\nalive,72,20\ndead,55,30\n")]
    [InlineData("name,age,days\nAda Lovelace,61,10\nMary Anning,,\nEmmy Noether,55,30\n")]
    [InlineData("surgery,age,days\nTotal,61,10\nPartial,72,20\nTotal,55,30\n")]
    [InlineData("surgery,age,days\nPartial,61,10\nPartial,72,20\nTotal,55,30\n")]
    [InlineData("id,age,days\nP1,61,10\nP2,72,20\nP3,,\n")]
    [InlineData("id,age,days\n--,--,--\nP2,72,20\n---,---,---\n")]
    [InlineData("sex,stage,status\nF,,\nM,II,dead\nF,I,alive\n")]
    [InlineData("sex,stage,status\nF,I,alive\nM,II,dead\nF,I,alive\n")]
    public void Keeps_patients_who_look_like_something_else(string text)
    {
        var table = Read(text);

        Assert.Equal([2, 3, 4], Enumerable.Range(0, table.RowCount).Select(table.LineOf));
        Assert.Empty(table.Layout.Remarks);
    }

    [Fact]
    public void A_value_that_equals_a_wanted_name_is_no_header() =>
        Assert.Equal(["id", "outcome"], Read("id,outcome\n1,alive\n2,death\n3,alive\n", "death").ColumnNames);

    [Theory]
    [InlineData("Patient,,Tumour,")]
    [InlineData("Exported,2024-03-01,Registry,")]
    public void Passes_over_wide_rows_above_the_header(string above) =>
        Assert.Equal(
            ["id", "age", "size", "grade"],
            Read(above + "\nid,age,size,grade\n1,61,20,2\n2,72,35,3\n").ColumnNames
        );

    [Theory]
    [InlineData("age_at_diagnosis")]
    [InlineData("initial_age")]
    public void Either_of_two_header_rows_can_name_the_columns(string name)
    {
        var table = Read(
            "id\tage_at_diagnosis\tdays\nid\tinitial_age\tdays_to_death\nCDE_ID:\tCDE_ID:1\tCDE_ID:2\n"
                + "A\t61\t10\nB\t72\t20\n",
            name
        );

        Assert.Equal(["61", "72"], table.Cells(name));
    }

    [Theory]
    [InlineData("\"age\" \"status\"\n\"1\" 61 \"alive and well\"\n\"2\" 72 \"dead\"\n")]
    [InlineData("\"age\",\"status\"\n\"1\",61,\"alive\"\n\"2\",72,\"dead\"\n")]
    [InlineData("age\tstatus\nA\t61\talive\nB\t72\tdead\n")]
    [InlineData(",age,status\n0,61,alive\n1,72,dead\n")]
    public void Row_names_do_not_shift_the_columns(string text) => Assert.Equal(["61", "72"], Read(text).Cells("age"));

    [Fact]
    public void The_table_has_the_rows_of_the_streaming_reader()
    {
        using var stream = File.OpenRead(Repository.Cohort("awkward/row-names.txt"));
        var table = Table.Read(stream, ["days"], ImportLimits.Default);
        stream.Position = 0;
        using var reader = TableReader.Open(stream, ["days"], ImportLimits.Default);
        var streamed = new List<string>();
        while (reader.Read())
        {
            streamed.Add(reader[6].ToString());
        }

        Assert.Equal(400, streamed.Count);
        Assert.Equal(streamed, table.Cells("days"));
        Assert.Single(table.Columns);
    }
}
