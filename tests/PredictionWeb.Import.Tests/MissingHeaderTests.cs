using System.Text;
using static PredictionWeb.Import.Tests.TestFiles;

namespace PredictionWeb.Import.Tests;

public class MissingHeaderTests
{
    private const string Export = "Female\t0059\tAlive\nMale\t0012\tDead\nFemale\t0101\tAlive\n";

    private const string Variables =
        "[Export Options]\r\nVariable names included=false\r\n\r\n[Variables]\r\n"
        + "Var1Name=Sex\r\nVar1DisplayType=Formatted\r\nVar2Name=Survival months\r\nVar3Name=Vital status\r\n";

    [Theory]
    [InlineData("P1,61,dead\nP2,72,alive\nP3,55,alive\n")]
    [InlineData("P1,61,,,,\nP2,72,alive,a,b,c\nP3,55,alive,a,b,c\n")]
    [InlineData("P1,61,first,note,here\nP2,72,second,remark,there\nP3,55,third,word,nowhere\n")]
    [InlineData("P1,NA,alive\nP2,72,alive\nP3,55,dead\n")]
    [InlineData("# exported today\nP1,61,dead\nP2,72,alive\nP3,55,alive\n")]
    public void Proposes_names_and_keeps_the_first_patient(string text)
    {
        var table = Read(text);

        Assert.Equal(["P1", "P2", "P3"], table.Cells("column1"));
        Assert.Contains("no header", Assert.Single(table.Layout.Assumptions));
        Assert.Equal(3, Read(text, "column2").RowCount);
    }

    [Theory]
    [InlineData("61,1799,alive\n72,85,dead\n")]
    [InlineData("61,Female,White,T1,Alive\n72,Female,Black,T1,Dead\n55,Male,White,T2,Alive\n")]
    public void Refuses_when_other_names_are_wanted(string text) =>
        Assert.Contains("has no header", Refusal(text, "age"));

    [Fact]
    public void Takes_the_names_from_a_dictionary()
    {
        var table = ReadWith(Variables, Export);

        Assert.Equal([59, 12, 101], table.Values("Survival months"));
        Assert.Contains("'export.dic'", Assert.Single(table.Layout.Assumptions));
    }

    [Fact]
    public void A_header_comes_before_the_dictionary() =>
        Assert.Equal([59, 12, 101], ReadWith(Variables, "sex\tmonths\tstatus\n" + Export).Values("months"));

    [Theory]
    [InlineData(Variables + "Var4Name=Age", "names 4 variables, but the file has 3 columns")]
    [InlineData("apple\nbanana\n", "is not a SEER*Stat dictionary")]
    public void Refuses_the_wrong_dictionary(string dictionary, string expected) =>
        Assert.Contains(expected, Assert.Throws<UnreadableFileException>(() => ReadWith(dictionary, Export)).Message);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_export_packed_with_its_dictionary_reads_by_itself(bool isCompressed)
    {
        var bytes = Encoding.UTF8.GetBytes(Export);
        using var packed = new MemoryStream();

        DictionaryOf(Variables).Pack(new MemoryStream(isCompressed ? Gzip(bytes) : bytes), packed);

        Assert.Equal([59, 12, 101], Read(packed.ToArray(), "Survival months").Values("Survival months"));
    }

    private static DictionaryFile DictionaryOf(string text) =>
        DictionaryFile.Read("export.dic", new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static Table ReadWith(string dictionary, string export) =>
        Table.Read(
            new MemoryStream(Encoding.UTF8.GetBytes(export)),
            DictionaryOf(dictionary),
            wanted: null,
            ImportLimits.Default,
            CancellationToken.None
        );
}
