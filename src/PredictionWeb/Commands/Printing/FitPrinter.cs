using PredictionWeb.Fitting;

namespace PredictionWeb.Commands.Printing;

/// <summary>Prints the models of a fit, and their internal validation.</summary>
internal static class FitPrinter
{
    public static void Print(Calculator calculator, FitReport report, Terminal terminal)
    {
        terminal.Line(calculator.Title);
        VerdictPrinter.Print(report.Verdict, terminal);
        Headings.PrintCohort(report.Cohort, terminal);
        foreach (var model in calculator.Models)
        {
            PrintModel(model, report, terminal);
        }

        if (calculator.Validations?.LastOrDefault() is { } validation)
        {
            ValidationPrinter.Print(calculator, validation, terminal, brief: true);
        }

        terminal.Notices(report.Notices);
    }

    private static void PrintModel(Model model, FitReport report, Terminal terminal)
    {
        var fit = report.Models[model.Name];
        var likelihood = fit.LogLikelihood is { } value ? $"; log-likelihood {value:0.00}" : "";
        terminal.Line($"{model.Name}: {model.MethodTitle}, {model.DescribeRange()}{likelihood}");
        if (fit.Coefficients.Count > 0)
        {
            var rows = fit.Coefficients.Select(term => CoefficientRow(term.Key, term.Value));
            terminal.Table(["Term", "Estimate", "SE", "p"], rows);
        }

        if (fit.Smoothing is not null)
        {
            var rows = new List<string[]>();
            foreach (var (surface, smoothing) in fit.Smoothing)
            {
                var penalties = string.Join(", ", smoothing.Log10Rho.Select(penalty => $"{penalty:0.00}"));
                rows.Add([surface, $"{smoothing.EffectiveDimension:0.00}", $"{smoothing.Bic:0.0}", penalties]);
            }

            terminal.Table(["Surface", "Effective dimension", "BIC", "log10 rho (age, time)"], rows);
        }
    }

    private static string[] CoefficientRow(string term, Coefficient coefficient) =>
        [term, Figures.Coefficient(coefficient.Estimate), Figures.Coefficient(coefficient.Se), Figures.P(coefficient)];
}
