using System.Text;
using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class TextFileTests
{
    [Theory]
    [InlineData("age,status\n61,alive\n72,dead\n")]
    [InlineData("age;status\r\n61;alive\r\n72;dead")]
    [InlineData("age\tstatus\r61\talive\r72\tdead\r")]
    [InlineData("age | status\n----+-------\n 61 | alive\n 72 | dead\n(2 rows)\n")]
    [InlineData("age   status\n 61   alive \n 72   dead\n")]
    [InlineData("sep=^\nage^status\n61^alive\n72^dead\n")]
    [InlineData("\uFEFF\"sep=;\"\nage;status\n61;alive\n72;dead\n")]
    [InlineData("\uFEFF\"age\", \"status\" \r\r\n=\"61\", \"alive\"\r\r\n72,\u00A0dead\r\r\n\u001A")]
    [InlineData("age,status,\n61,alive,\n72,dead,\n")]
    [InlineData("age,status\n61,alive,\n72,dead,\n")]
    [InlineData("age,status,\n61,alive\n72,dead\n")]
    [InlineData("```csv\nage,status\n61,alive\n72,dead\n```\n")]
    [InlineData("age,status\n(years),\n61,alive\n72,dead\n")]
    [InlineData("#age,status\n61,alive\n72,dead\n")]
    [InlineData("Export, March 2024\nage;status\n61;alive\n72;dead\n")]
    public void Reads_the_same_two_patients(string text)
    {
        foreach (var table in new[] { Read(text), Read(text, "AGE ", "Status") })
        {
            Assert.Equal(["age", "status"], table.ColumnNames);
            Assert.Equal(["61", "72"], table.Cells("age"));
            Assert.Equal(["alive", "dead"], table.Cells("status"));
        }
    }

    [Theory]
    [InlineData("\"a, b\"", "a, b")]
    [InlineData("\"a \"\"b\"\"\"", "a \"b\"")]
    [InlineData("\"a \\\"b\\\"\"", "a \"b\"")]
    [InlineData("\"C:\\\"", "C:\\")]
    [InlineData("5\" scar", "5\" scar")]
    [InlineData("\"big\" tumour", "\"big\" tumour")]
    [InlineData("\"\"", "")]
    public void Reads_quotes(string written, string cell) =>
        Assert.Equal([cell, "x"], Read($"id,note,age\n1,{written},61\n2,x,72\n").Cells("note"));

    [Fact]
    public void Counts_the_lines_inside_a_cell()
    {
        var table = Read("id,note,age\n1,\"one\r\ntwo\nthree\",61\n\n2,x,72\n");

        Assert.Equal([2, 6], [table.LineOf(0), table.LineOf(1)]);
        Assert.Equal(6, table.Find("age")!.FirstLineOf(1));
    }

    [Fact]
    public void Reads_rows_that_straddle_its_buffers()
    {
        var notes = Enumerable
            .Range(0, 30_000)
            .Select(row => $"é\"{new string('x', row == 500 ? 200_000 : row % 23)}\r\n€")
            .ToArray();
        var table = Read(
            "id,note\r\n" + string.Concat(notes.Select((note, row) => $"{row},\"{note.Replace("\"", "\"\"")}\"\r\n"))
        );

        Assert.Equal(notes, table.Cells("note"));
        Assert.Equal(60_000, table.LineOf(29_999));
        Assert.Empty(table.Layout.Remarks);
    }

    [Theory]
    [InlineData("weight\n61,5\n72,25\n80,5\n")]
    [InlineData("weight\n61,5\n72,25\n80,5\n", "weight")]
    public void A_single_column_keeps_its_decimal_commas(string text, params string[] wanted) =>
        Assert.Equal([61.5, 72.25, 80.5], Read(text, wanted).Values("weight"));

    [Theory]
    [InlineData("a,b,c\n1,2,3\n4,5\n7,8,9\n", "Line 3 has 2 cells")]
    [InlineData("a,b,c\n1,2,3\n4,5,6\n7,8", "Line 4 has 2 cells")]
    [InlineData("a,b,c\n1,2,3\n4,5,5,6\n7,8,9\n", "Line 3 has 4 cells")]
    [InlineData("a,b,c\n1,2,3\n4,5,5,\n7,8,9\n", "Line 3 has 4 cells")]
    [InlineData("id,age,days\n1,61,5,100\n2,72,5,200\n3,55,5,300\n", "decimal comma")]
    [InlineData("a,b,c\n1,2,x\nrest of x\n7,8,9\n", "Line 3 has 1 cell ")]
    [InlineData("a,b,c\n1,\"x,3\n4,y,6\n7,z,9\n", "line 2 and is not closed")]
    [InlineData("a,b,c\n1,\"x,3\n4,y,6\n7,\"z\",9\n", "line 2 and is not closed")]
    [InlineData("a,b,c\n0,x,0\n1,\",3\n4,y,6\n7,\",9\n", "line 3 and is not closed")]
    [InlineData("a,b\n1,2\nb,a\n3,4\n", "another order")]
    [InlineData("", "empty")]
    [InlineData(" \n\n", "empty")]
    [InlineData("[{\"age\": 61}]", "JSON")]
    [InlineData("<?xml version=\"1.0\"?>", "XML")]
    [InlineData("%PDF-1.7", "PDF")]
    [InlineData("<stata_dta><header>", "Stata")]
    [InlineData("a,b\n1,2\n3,4\n5,6\n7,8\n9,1\0\0\0\0\0\0\0\0\0\0\0\0", "binary data on line 6")]
    public void Refuses_what_it_would_misread(string text, string expected) => Assert.Contains(expected, Refusal(text));

    [Fact]
    public void Refuses_a_name_that_stands_twice_only_if_it_is_wanted()
    {
        const string Text = "age,note,Note\n61,a,b\n";

        Assert.Equal(["61"], Read(Text, "age", "absent").Cells("age"));
        Assert.Contains("'note' stands twice", Refusal(Text, "age", "note"));
    }

    [Theory]
    [InlineData(1252, "Âge")]
    [InlineData(1250, "Płeć")]
    [InlineData(1251, "Возраст")]
    [InlineData(1254, "Yaş")]
    [InlineData(874, "อายุ")]
    [InlineData(932, "年齢")]
    [InlineData(936, "年龄")]
    public void Finds_the_code_page_that_spells_a_wanted_name(int page, string name)
    {
        var table = Read(CodePage(page).GetBytes($"id,{name}\n1,61\n"), name);

        Assert.Equal(["61"], table.Cells(name));
        Assert.Empty(table.Layout.Assumptions);
    }

    [Fact]
    public void Says_when_it_assumes_a_code_page()
    {
        var table = Read(CodePage(1252).GetBytes("id,status\n1,décédé\n"));

        Assert.Equal(["décédé"], table.Cells("status"));
        Assert.Contains("Windows-1252", Assert.Single(table.Layout.Assumptions));
    }

    [Fact]
    public void Refuses_files_joined_from_two_encodings() =>
        Assert.Contains(
            "line 3",
            Refusal([.. Encoding.UTF8.GetBytes("id,status\n1,décédé\n"), .. CodePage(1252).GetBytes("2,décédé\n")])
        );

    [Fact]
    public void Refuses_a_gzip_file_that_was_cut_short()
    {
        var packed = Gzip(
            Encoding.UTF8.GetBytes(
                "id,age\n" + string.Concat(Enumerable.Range(0, 2000).Select(row => $"{row},{row % 90}\n"))
            )
        );

        Assert.Contains("cut short", Refusal(packed[..(packed.Length / 2)]));
        Assert.Contains("cut short", Refusal(packed[..^4]));
    }

    [Fact]
    public void Reads_an_archive_of_one_file_and_leaves_the_stream_open()
    {
        var text = "id,age\n1,61\n"u8.ToArray();
        using var stream = new MemoryStream(Zip(("cohort.csv", text)));

        Assert.Equal(["61"], Table.Read(stream, null, ImportLimits.Default).Cells("age"));
        Assert.True(stream.CanRead);
        Assert.Contains("several files", Refusal(Zip(("a.csv", text), ("b.csv", text))));
    }

    [Fact]
    public void Selected_rows_keep_their_lines_and_labels()
    {
        var table = Read("#Patient\tAge at diagnosis\n#STRING\tNUMBER\nID\tAGE\na\t61\nb\t72\nc\t55\n").Select([0, 2]);

        Assert.Equal(["61", "55"], table.Find("AGE")!.Values);
        Assert.Equal(6, table.LineOf(1));
        Assert.Equal("Age at diagnosis", table.LabelOf("AGE"));
    }

    [Fact]
    public void Keeps_further_columns_unless_their_name_stands_twice()
    {
        var wanted = new WantedColumns(["age"], []) { AlsoKeeps = (_, index) => index < 3 };

        var table = Table.Read(new MemoryStream([.. "id,no,no,sex,age\na,1,2,f,61\n"u8]), wanted, ImportLimits.Default);

        Assert.Equal(["id", "age"], table.Columns.Select(column => column.Name));
    }
}
