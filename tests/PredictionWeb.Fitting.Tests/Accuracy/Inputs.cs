using System.Globalization;
using System.Text;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Tests.Methods;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Fitting.Tests.Judging;

/// <summary>Validates and recalibrates from the text of a file and of a recipe.</summary>
internal static class Inputs
{
    public static string Csv(string header, IEnumerable<object[]> rows) =>
        header
        + "\n"
        + string.Concat(
            rows.Select(row =>
                string.Join(',', row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n"
            )
        );

    public static string Csv(this MadeCohort cohort) =>
        Csv("time,cause,age,arm", cohort.Rows.Select(row => new object[] { row.Years, row.Cause, row.Age, row.Arm }));

    public static Table TableOf(string csv) =>
        Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)), null, ImportLimits.Default);

    public static ValidationReport Validate(
        this Calculator calculator,
        string csv,
        string? recipe = null,
        double[]? times = null
    ) => CalculatorValidator.Validate(TableOf(csv), Mapping(calculator, recipe), times, null, FitContext.Default);

    public static Calculator Recalibrate(this Calculator calculator, string csv, string? recipe = null) =>
        CalculatorFile.Read(
            CalculatorFile.Write(
                Recalibrator.Recalibrate(TableOf(csv), Mapping(calculator, recipe), null, FitContext.Default).Calculator
            )
        );

    /// <summary>The messages of the notices with a code, as one text.</summary>
    public static string Said(this IEnumerable<Inference.Notice> notices, string code) =>
        string.Join("\n", notices.Where(notice => notice.Code == code).Select(notice => notice.Message));

    private static ColumnMapping Mapping(Calculator calculator, string? recipe) =>
        new(calculator, recipe is null ? null : Recipe.Read(Encoding.UTF8.GetBytes(recipe)));
}
