using System.Globalization;
using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;
using PredictionWeb.Charts;
using PredictionWeb.Inference.Landmark;
using Measure = PredictionWeb.Charts.Measure;
using Model = PredictionWeb.Inference.Calculators.Model;
using Range = Hl7.Fhir.Model.Range;

namespace PredictionWeb.Api;

/// <summary>
/// A prediction as a FHIR R4 RiskAssessment. There a probability is a percentage, and it is the risk of an event, so survival
/// becomes its complement. What the resource has no element for travels in extensions.
/// </summary>
internal static class FhirRiskAssessment
{
    public const string MediaType = "application/fhir+json";

    /// <summary>Names the extensions and code systems alike on every server. It is an identifier, and is never fetched.</summary>
    public const string Canonical = "https://predictionweb.invalid/fhir";

    private const string Ucum = "http://unitsofmeasure.org";

    public static string Json(Calculator calculator, Prediction prediction) => Of(calculator, prediction).ToJson();

    private static RiskAssessment Of(Calculator calculator, Prediction prediction) =>
        new()
        {
            Status = ObservationStatus.Final,
            Subject = new() { Type = "Patient", Display = "The patient described in the request" },
            Occurrence = new FhirDateTime(
                DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds())
            ),
            Method = new()
            {
                Coding =
                [
                    new($"{Canonical}/CodeSystem/calculator", Code(calculator.Name))
                    {
                        Version = Prose.Number(calculator.Version),
                    },
                ],
                Text = $"{calculator.Title}, version {calculator.Version}",
            },
            Prediction =
            [
                .. from model in calculator.Models
                from curve in prediction.Models[model.Name].Curves
                let look = CurveLook.Of(calculator, model, curve.Key)
                where look.Measure != Measure.Rate
                from point in Enumerable.Range(0, curve.Value.Times.Length)
                select Entry(calculator, model, curve.Key, look, curve.Value, point),
            ],
            Note =
            [
                .. prediction.Notices.Select(Note),
                new()
                {
                    Text =
                        $"{calculator.About.Caution} This result supports a discussion. It does not come from a certified medical device.".Trim(),
                },
            ],
        };

    private static RiskAssessment.PredictionComponent Entry(
        Calculator calculator,
        Model model,
        string name,
        CurveLook look,
        Curve curve,
        int point
    )
    {
        var (time, estimate, origin) = (curve.Times[point], curve.Estimate[point], calculator.About.Origin);
        var (from, to) = model is LandmarkModel landmark ? (time, time + landmark.Window) : (0, time);
        var (lower, upper) = (curve.Lower?[point], curve.Upper?[point]);
        var isSurvival = name is CurveName.Survival or CurveName.DynamicSurvival;
        if (isSurvival)
        {
            (estimate, lower, upper) = (1 - estimate, 1 - upper, 1 - lower);
        }

        var outcome = isSurvival
            ? Prose.Capitalised(Prose.List(model.Outcome.Causes.Select(cause => cause.Label), "or", int.MaxValue))
            : look.Title;
        var entry = new RiskAssessment.PredictionComponent
        {
            Extension = [Extension("model", new FhirString(model.Name)), Extension("curve", new FhirString(name))],
            Outcome = new() { Text = outcome },
            When = new Range
            {
                Low = Amount(from, $"years after {origin}", "a"),
                High = Amount(to, $"years after {origin}", "a"),
            },
            Rationale =
                from == 0
                    ? $"{outcome} within {Prose.Years(to)} after {origin}."
                    : $"{outcome} in the next {Prose.Years(to - from)}, for a patient who is {model.Outcome.EventFree} {Prose.Years(from)} after {origin}.",
        };
        var (factor, unit, code) = look.Measure switch
        {
            Measure.Probability => (100, "%", "%"),
            Measure.Years => (1, "years", "a"),
            _ => (1, "ratio", "1"),
        };
        if (look.Measure == Measure.Probability)
        {
            entry.Probability = new FhirDecimal(Decimal(factor * estimate));
        }
        else
        {
            var kind =
                look.Measure == Measure.Ratio ? "hazard-ratio"
                : name == CurveName.Rmst ? "time-event-free"
                : "time-lost";
            entry.Extension.Add(Extension(kind, Amount(estimate, unit, code)));
        }

        if (lower is not null && upper is not null)
        {
            entry.Extension.Add(
                Extension(
                    "confidence-interval",
                    new Range
                    {
                        Low = Amount(factor * lower.Value, unit, code),
                        High = Amount(factor * upper.Value, unit, code),
                    }
                )
            );
        }

        return entry;
    }

    private static Annotation Note(Notice notice) =>
        new()
        {
            Extension =
            [
                Extension("notice", new Code(notice.Code)),
                .. notice.Model is null ? [] : new[] { Extension("model", new FhirString(notice.Model)) },
            ],
            Text = notice.Message,
        };

    private static Extension Extension(string name, DataType value) =>
        new($"{Canonical}/StructureDefinition/{name}", value);

    private static Quantity Amount(double value, string unit, string code) =>
        new()
        {
            Value = Decimal(value),
            Unit = unit,
            System = Ucum,
            Code = code,
        };

    private static string Code(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static decimal Decimal(double value) =>
        Math.Abs(value) < 1e18
            ? decimal.Parse(value.ToString("0.######", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : throw new RefusalException(
                "A result for this patient is too large for FHIR to hold. Check the values and their units.",
                "patient"
            );
}
