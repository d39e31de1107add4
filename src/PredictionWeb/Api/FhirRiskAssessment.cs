using System.Globalization;
using System.Text.Json;
using PredictionWeb.Charts;
using PredictionWeb.Inference.Json;
using static PredictionWeb.Api.FhirElements;
using Range = PredictionWeb.Api.FhirElements.Range;

namespace PredictionWeb.Api;

/// <summary>
/// A prediction as a FHIR R4 RiskAssessment. There a probability is a percentage, and it is the risk of an event, so
/// survival becomes its complement. What the resource has no element for is given in extensions.
/// </summary>
internal static class FhirRiskAssessment
{
    public const string MediaType = "application/fhir+json";

    /// <summary>
    /// Names the extensions and code systems alike on every server. It is an identifier, and is never fetched.
    /// </summary>
    public const string Canonical = "https://predictionweb.invalid/fhir";

    private const string Ucum = "http://unitsofmeasure.org";
    private const string UcumYears = "a";

    /// <summary>Larger numbers are refused, because FHIR's decimals have at most 18 digits.</summary>
    private const double DecimalLimit = 1e18;

    public static byte[] Json(Calculator calculator, Prediction prediction, CancellationToken cancellation)
    {
        // The entries are made as they are written, so they are never all in memory.
        var answered = prediction.AnsweringModels(calculator);
        var entries = answered.SelectMany(model => Entries(calculator, model, prediction, cancellation));
        var assessment = new RiskAssessment(
            Status: "final",
            Subject: new(Type: "Patient", Display: "The patient described in the request"),
            OccurrenceDateTime: DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
            Method: Method(calculator),
            Prediction: entries.Any() ? entries : null,
            Note: [.. prediction.Notices.Select(Note), Disclaimer(calculator)]
        );
        return JsonSerializer.SerializeToUtf8Bytes(assessment, JsonFormat.Compact);
    }

    private static CodeableConcept Method(Calculator calculator)
    {
        var version = Prose.Number(calculator.Version);
        var coding = new Coding($"{Canonical}/CodeSystem/calculator", version, Code(calculator.Name));
        return new($"{calculator.Title}, version {version}", [coding]);
    }

    /// <summary>An entry for each time of each curve. Hazards are left out.</summary>
    private static IEnumerable<Entry> Entries(
        Calculator calculator,
        Model model,
        Prediction prediction,
        CancellationToken cancellation
    )
    {
        foreach (var (name, curve) in prediction.Models[model.Name].Curves)
        {
            cancellation.ThrowIfCancellationRequested();
            var id = model.CurveNamed(name);
            var look = CurveLook.Of(calculator, model, id);
            if (look.Measure == Measure.Rate)
            {
                continue;
            }

            var isSurvival = id.Kind is CurveKind.Survival or CurveKind.DynamicSurvival;
            var outcome = OutcomeText(model, id, look);
            for (var point = 0; point < curve.Times.Length; point++)
            {
                var result = new Result(curve.Estimate[point], curve.Lower?[point], curve.Upper?[point]);
                var entry = Describe(model, id, outcome, curve.Times[point], calculator.About.Origin);
                AddResult(entry, isSurvival ? result.Complement() : result, id.Kind, look.Measure);
                yield return entry;
            }
        }
    }

    /// <summary>What is predicted, still without its period.</summary>
    private static string OutcomeText(Model model, CurveId curve, CurveLook look) =>
        curve.Kind switch
        {
            CurveKind.Survival or CurveKind.DynamicSurvival => AnyEvent(model),
            CurveKind.DynamicCif => Prose.Capitalised(model.Outcome.LabelOf(curve.Cause!)),
            _ => look.Title,
        };

    private static string AnyEvent(Model model)
    {
        var causes = model.Outcome.Causes.Select(cause => cause.Label);
        return Prose.Capitalised(Prose.List(causes, "or", int.MaxValue));
    }

    /// <summary>
    /// An entry that says what is predicted and for which period, still without its numbers. FHIR also uses a range of
    /// years for the patient's age, so the outcome's text repeats the period, and an extension names its origin.
    /// </summary>
    private static Entry Describe(Model model, CurveId curve, string outcome, double time, string origin)
    {
        var period = model.PeriodAt(time);
        var text =
            period.From == 0
                ? $"{outcome} within {Prose.Years(period.To)} after {origin}"
                : $"{outcome} in the next {Prose.Years(period.To - period.From)}, "
                    + $"for a patient who is {model.Outcome.EventFree} {Prose.Years(period.From)} after {origin}";
        return new(
            Extension:
            [
                TextExtension("model", model.Name),
                TextExtension("curve", curve.Name),
                TextExtension("time-origin", origin),
            ],
            Outcome: new(text),
            WhenRange: RangeOf(period.From, period.To, new Unit($"years after {origin}", UcumYears)),
            Rationale: text + "."
        );
    }

    private static void AddResult(Entry entry, Result result, CurveKind kind, Measure measure)
    {
        var unit = measure switch
        {
            Measure.Probability => new Unit("%", "%", Scale: 100),
            Measure.Years => new Unit("years", UcumYears),
            _ => new Unit("ratio", "1"),
        };
        if (measure == Measure.Probability)
        {
            entry.ProbabilityDecimal = Decimal(unit.Scale * result.Estimate);
        }
        else
        {
            entry.Extension.Add(new(UrlOf(ExtensionName(kind)), ValueQuantity: Amount(result.Estimate, unit)));
        }

        if (result.Lower is { } lower && result.Upper is { } upper)
        {
            entry.Extension.Add(new(UrlOf("confidence-interval"), ValueRange: RangeOf(lower, upper, unit)));
        }
    }

    private static string ExtensionName(CurveKind kind) =>
        kind switch
        {
            CurveKind.HazardRatio => "hazard-ratio",
            CurveKind.Rmst => "time-event-free",
            CurveKind.Rmtl => "time-lost",
            _ => throw new InvalidOperationException($"The curve kind {kind} has no FHIR extension."),
        };

    private static Annotation Note(Notice notice)
    {
        List<Extension> extensions = [new(UrlOf("notice"), ValueCode: notice.Code)];
        if (notice.Model is not null)
        {
            extensions.Add(TextExtension("model", notice.Model));
        }

        return new(extensions, notice.Message);
    }

    private static Annotation Disclaimer(Calculator calculator)
    {
        const string purpose = "This result supports a discussion. It does not come from a certified medical device.";
        return new(Extension: null, $"{calculator.About.Caution} {purpose}".Trim());
    }

    private static Extension TextExtension(string name, string text) => new(UrlOf(name), ValueString: text);

    private static string UrlOf(string extension) => $"{Canonical}/StructureDefinition/{extension}";

    private static Range RangeOf(double low, double high, Unit unit) => new(Amount(low, unit), Amount(high, unit));

    private static Quantity Amount(double value, Unit unit) =>
        new(Decimal(unit.Scale * value), unit.Name, Ucum, unit.UcumCode);

    private static string Code(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static decimal Decimal(double value) =>
        Math.Abs(value) < DecimalLimit
            ? decimal.Parse(value.ToString("0.######", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : throw new RefusalException(
                "A result for this patient is too large for FHIR to hold. Check the values and their units.",
                "patient"
            );

    private sealed record Unit(string Name, string UcumCode, double Scale = 1);

    /// <summary>An estimate, with its confidence limits if the model has them.</summary>
    private sealed record Result(double Estimate, double? Lower, double? Upper)
    {
        public Result Complement() => new(1 - Estimate, Lower: 1 - Upper, Upper: 1 - Lower);
    }
}
