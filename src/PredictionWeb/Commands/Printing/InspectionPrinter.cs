using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Import;

namespace PredictionWeb.Commands.Printing;

/// <summary>Prints what a file holds, and what to check before fitting it.</summary>
internal static class InspectionPrinter
{
    public static void PrintColumns(Inspection inspection, Terminal terminal)
    {
        var size = $"{Prose.Count(inspection.Rows, "row")} and {Prose.Count(inspection.Columns.Count, "column")}";
        terminal.Line(inspection.Source is null ? $"{size}." : $"{size}, as {inspection.Source} exports them.");
        terminal.Line($"Read as {FileDescription.Describe(inspection.Layout)}.\n");
        terminal.Table(
            ["Column", "Type", "Values", "Distinct", "Missing"],
            inspection.Columns.Select(Row),
            textColumns: 3
        );

        var remarks = string.Concat(inspection.Columns.SelectMany(RemarkLines));
        if (remarks.Length > 0)
        {
            terminal.Line(remarks);
        }

        PrintReasons("Proposed as covariates:", inspection.Advice.Where(advice => advice.IsProposed), terminal);
        PrintReasons("Not proposed as covariates:", inspection.Advice.Where(advice => !advice.IsProposed), terminal);
    }

    public static void PrintAdvice(Inspection inspection, Terminal terminal)
    {
        terminal.Line("Before you fit it:");
        foreach (var decision in inspection.Decisions)
        {
            terminal.Line("- " + decision);
        }

        terminal.Notices(inspection.Notices);
    }

    private static void PrintReasons(string title, IEnumerable<ColumnAdvice> columns, Terminal terminal)
    {
        var lines = string.Concat(columns.Select(advice => $"- {Prose.Quote(advice.Column)}: {advice.Reason}\n"));
        if (lines.Length > 0)
        {
            terminal.Line($"{title}\n{lines}");
        }
    }

    private static string[] Row(ColumnProfile column) =>
        [
            CellText.Shown(column.Name),
            column.Type.ToString().ToLowerInvariant(),
            FileDescription.Values(column),
            $"{column.Distinct:N0}",
            $"{column.Missing:N0}",
        ];

    private static IEnumerable<string> RemarkLines(ColumnProfile column) =>
        FileDescription.Remarks(column).Select(remark => $"{Prose.Quote(column.Name)}: {remark}\n");
}
