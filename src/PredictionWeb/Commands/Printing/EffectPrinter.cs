using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Reports.Effects;

namespace PredictionWeb.Commands.Printing;

/// <summary>Prints a treatment study.</summary>
internal static class EffectPrinter
{
    public static void Print(EffectReport report, Terminal terminal)
    {
        terminal.Line(report.Summary);
        terminal.Line($"{report.Assumption}\n");
        terminal.Line(report.Title);
        if (report.Caution is not null)
        {
            terminal.Line(report.Caution);
        }

        Headings.PrintCohort(report.Cohort, terminal);
        Print(EffectTables.Arms(report), terminal);
        terminal.Line($"{Headings.Intervals} A difference is treated minus control, so a benefit is negative.\n");
        foreach (var table in EffectTables.TimeLost(report))
        {
            Print(table, terminal);
        }

        terminal.Line(
            $"{EffectWording.Spans(report.Band)} "
                + $"The simultaneous band is {report.Band.CriticalValue:0.00} standard errors to each side.\n"
        );
        Print(EffectTables.Ratios(report), terminal);
        if (report.Effect.IsAdjusted)
        {
            Print(EffectTables.Balance(report), terminal);
            Print(EffectTables.Overlap(report), terminal);
            Print(EffectTables.Weights(report), terminal);
        }

        terminal.Notices(report.Notices);
    }

    private static void Print(EffectTable table, Terminal terminal)
    {
        terminal.Line(table.Title);
        terminal.Table(table.Header, table.Rows, table.TextColumns);
    }
}
