using System.Text.Json.Serialization;

namespace PredictionWeb.Api;

/// <summary>
/// The elements of FHIR R4 that a RiskAssessment of ours uses, under their names in FHIR's JSON. A general FHIR library
/// would build dozens of objects for each of thousands of entries. FHIR allows no empty list, so that is null.
/// </summary>
internal static class FhirElements
{
    internal sealed record RiskAssessment(
        string Status,
        Reference Subject,
        DateTimeOffset OccurrenceDateTime,
        CodeableConcept Method,
        IEnumerable<Entry>? Prediction,
        Annotation[] Note
    )
    {
        [JsonPropertyOrder(-1)]
        public string ResourceType { get; } = nameof(RiskAssessment);
    }

    internal sealed record Entry(List<Extension> Extension, CodeableConcept Outcome, Range WhenRange, string Rationale)
    {
        public decimal? ProbabilityDecimal { get; set; }
    }

    internal sealed record Extension(
        string Url,
        string? ValueString = null,
        string? ValueCode = null,
        Quantity? ValueQuantity = null,
        Range? ValueRange = null
    );

    internal sealed record Annotation(List<Extension>? Extension, string Text);

    internal sealed record CodeableConcept(string Text, Coding[]? Coding = null);

    internal sealed record Coding(string System, string Version, string Code);

    internal sealed record Quantity(decimal Value, string Unit, string System, string Code);

    internal sealed record Range(Quantity Low, Quantity High);

    internal sealed record Reference(string Type, string Display);
}
