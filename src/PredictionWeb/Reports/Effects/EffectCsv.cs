using System.Globalization;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Fitting.TreatmentEffect;

namespace PredictionWeb.Reports.Effects;

/// <summary>Every estimate of a treatment study, unrounded, with one estimate in each row.</summary>
internal sealed class EffectCsv
{
    private const string Adjusted = "adjusted";
    private const string Unadjusted = "unadjusted";
    private const string Difference = "difference";

    private readonly List<string[]> rows =
    [
        ["quantity", "analysis", "group", "years", "estimate", "se", "lower", "upper", "p"],
    ];

    public static byte[] Of(EffectReport report)
    {
        var csv = new EffectCsv();
        csv.AddComparison("rmtl", Adjusted, report.Curves.Adjusted);
        csv.AddComparison("rmtl", Unadjusted, report.Curves.Unadjusted);
        csv.AddRatio(Adjusted, years: null, report.FineGray.Adjusted);
        csv.AddRatio(Unadjusted, years: null, report.FineGray.Unadjusted);
        foreach (var upTo in report.FineGray.UpTo)
        {
            csv.AddRatio(Adjusted, upTo.Time, upTo.Adjusted);
            csv.AddRatio(Unadjusted, upTo.Time, upTo.Unadjusted);
        }

        foreach (var balance in report.Diagnostics.Balance)
        {
            csv.Add("standardisedDifference", Adjusted, balance.Term, new(Years: null, balance.After));
            csv.Add("standardisedDifference", Unadjusted, balance.Term, new(Years: null, balance.Before));
        }

        var band = report.Band;
        csv.AddCurve("rmtlBand", Adjusted, Difference, new(band.Times, band.Estimate, band.Lower, band.Upper, band.Se));
        csv.AddCurve("rmtlPointwise", Adjusted, Difference, report.Pointwise.Adjusted);
        csv.AddCurve("rmtlPointwise", Unadjusted, Difference, report.Pointwise.Unadjusted);
        csv.AddComparison("cif", Adjusted, report.Incidence.Adjusted);
        csv.AddComparison("cif", Unadjusted, report.Incidence.Unadjusted);
        return Spreadsheet.Csv(csv.rows);
    }

    private void AddComparison(string quantity, string analysis, ArmComparison arms)
    {
        AddCurve(quantity, analysis, "treated", arms.Treated);
        AddCurve(quantity, analysis, "control", arms.Control);
        AddCurve(quantity, analysis, Difference, arms.Difference, arms.P);
    }

    private void AddCurve(string quantity, string analysis, string group, Curve curve, double[]? p = null)
    {
        for (var i = 0; i < curve.Times.Length; i++)
        {
            var values = new Values(
                curve.Times[i],
                curve.Estimate[i],
                curve.Se![i],
                curve.Lower![i],
                curve.Upper![i],
                p?[i]
            );
            Add(quantity, analysis, group, values);
        }
    }

    private void AddRatio(string analysis, double? years, SubdistributionRatio? ratio)
    {
        if (ratio is null)
        {
            return;
        }

        var values = new Values(years, ratio.Estimate, ratio.Se, ratio.Lower, ratio.Upper, ratio.P);
        Add("fineGrayLogRatio", analysis, Difference, values);
        Add("fineGrayProportionality", analysis, Difference, new(years, P: ratio.ProportionalityP));
    }

    private void Add(string quantity, string analysis, string group, Values values)
    {
        double?[] numbers = [values.Years, values.Estimate, values.Se, values.Lower, values.Upper, values.P];
        var cells = numbers.Select(number => number?.ToString(CultureInfo.InvariantCulture) ?? "");
        rows.Add([quantity, analysis, group, .. cells]);
    }

    private sealed record Values(
        double? Years,
        double? Estimate = null,
        double? Se = null,
        double? Lower = null,
        double? Upper = null,
        double? P = null
    );
}
