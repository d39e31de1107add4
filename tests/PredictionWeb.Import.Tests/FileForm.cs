using System.Globalization;
using System.Text;
using CsCheck;

namespace PredictionWeb.Import.Tests;

/// <summary>One of the ways in which the same patients can be saved.</summary>
internal sealed record FileForm(
    char Separator,
    string LineEnding,
    string Charset,
    string Packing,
    string DatePattern,
    string Missing,
    FileForm.Habits Has
)
{
    public static readonly string[] Names = ["Âge", "days", "surgery", "status", "note"];

    [Flags]
    public enum Habits
    {
        QuotesEverything = 1,
        DecimalCommas = 2,
        Thousands = 4,
        Title = 8,
        Comments = 16,
        UnitsRow = 32,
        BlankRows = 64,
        RepeatedHeader = 128,
        Footer = 256,
        Padding = 512,
        UnitWords = 1024,
        TrailingSeparator = 2048,
        SeparatorLine = 4096,
        NoLastLineEnding = 8192,
    }

    public static Gen<FileForm> Any { get; } =
        Gen.Select(
            Gen.OneOf(',', ';', '\t', '|', '~'),
            Gen.OneOf("\n", "\r\n", "\r"),
            Gen.OneOf(
                "utf-8",
                "utf-8 marked",
                "utf-16",
                "utf-16 marked",
                "utf-16BE",
                "utf-16BE marked",
                "utf-32 marked",
                "1252"
            ),
            Gen.Frequency((12, "none"), (4, "gzip"), (2, "zip"), (1, "xlsx")),
            Gen.OneOf(
                "yyyy-MM-dd",
                "dd.MM.yyyy",
                "M/d/yyyy",
                "ddMMMyyyy",
                "MMMM d, yyyy",
                "yyyyMMdd",
                "dd/MM/yy HH:mm"
            ),
            Gen.OneOf("", "NA", ".", "[Not Available]", "Unknown"),
            Gen.Int[0, 16383],
            (separator, ending, charset, packing, date, missing, habits) =>
                new FileForm(separator, ending, charset, packing, date, missing, (Habits)habits)
        );

    public static Patient[] Patients { get; } =
    [
        .. Enumerable
            .Range(0, 24)
            .Select(row => new Patient(
                row % 7 == 3 ? double.NaN : 40.5 + (1.25 * row),
                85 + (211 * row),
                new DateTime(1992, 1, 1).AddDays(97 * row),
                row % 3 == 0 ? "décédé" : "alive",
                new[] { "", "left, upper", "grade II; \"high\"", "two\nlines", "a|b\tc" }[row % 5]
            )),
    ];

    public byte[] Save()
    {
        List<object?[]> rows = [];
        AddIf(Habits.Title, ["Breast cohort, 2024"], []);
        AddIf(Habits.Comments, ["# exported by the registry"]);
        rows.Add(Names);
        AddIf(Habits.UnitsRow, ["years", "days", "date", "", ""]);
        rows.AddRange(Patients[..10].Select(Cells));
        AddIf(Habits.BlankRows, [], ["", "", "", "", ""]);
        AddIf(Habits.RepeatedHeader, Names);
        rows.AddRange(Patients[10..].Select(Cells));
        AddIf(Habits.Footer, [], ["Source: hospital records"]);
        return Packing switch
        {
            "xlsx" => TestFiles.Workbook(
                (
                    "Notes",
                    [
                        ["Read me"],
                    ]
                ),
                ("Data", [.. rows])
            ),
            "gzip" => TestFiles.Gzip(Text(rows)),
            "zip" => TestFiles.Zip(("cohort.csv", Text(rows))),
            _ => Text(rows),
        };

        void AddIf(Habits habit, params object?[][] more) => rows.AddRange(Has.HasFlag(habit) ? more : []);
    }

    private object?[] Cells(Patient patient)
    {
        var format = new NumberFormatInfo
        {
            NumberDecimalSeparator = Has.HasFlag(Habits.DecimalCommas) ? "," : ".",
            NumberGroupSeparator = Has.HasFlag(Habits.DecimalCommas) ? "." : ",",
        };
        return
        [
            double.IsNaN(patient.Age)
                ? Missing
                : patient.Age.ToString(format) + (Has.HasFlag(Habits.UnitWords) ? " years" : ""),
            Packing == "xlsx"
                ? patient.Days
                : patient.Days.ToString(Has.HasFlag(Habits.Thousands) ? "N0" : "00000", format),
            Packing == "xlsx" ? patient.Surgery : patient.Surgery.ToString(DatePattern, CultureInfo.InvariantCulture),
            patient.Status,
            patient.Note,
        ];
    }

    private byte[] Text(List<object?[]> rows)
    {
        var lines = rows.Select(row =>
            string.Join(Separator, row.Select(cell => Quoted((string)cell!)))
            + (Has.HasFlag(Habits.TrailingSeparator) ? Separator : "")
        );
        var text =
            (Has.HasFlag(Habits.SeparatorLine) ? $"sep={Separator}{LineEnding}" : "")
            + string.Join(LineEnding, lines)
            + (Has.HasFlag(Habits.NoLastLineEnding) ? "" : LineEnding);
        var encoding = Charset == "1252" ? TestFiles.CodePage(1252) : Encoding.GetEncoding(Charset.Split(' ')[0]);
        return
        [
            .. Charset.EndsWith("marked", StringComparison.Ordinal) ? encoding.Preamble : [],
            .. encoding.GetBytes(text),
        ];
    }

    private string Quoted(string cell)
    {
        var quoted =
            Has.HasFlag(Habits.QuotesEverything) || cell.AsSpan().ContainsAny(Separator, '"', '\n')
                ? $"\"{cell.Replace("\"", "\"\"")}\""
                : cell;
        return Has.HasFlag(Habits.Padding) ? $" {quoted} " : quoted;
    }

    internal sealed record Patient(double Age, double Days, DateTime Surgery, string Status, string Note);
}
