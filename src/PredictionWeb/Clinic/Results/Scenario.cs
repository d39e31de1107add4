using PredictionWeb.Charts;

namespace PredictionWeb.Clinic.Results;

/// <summary>One scenario with its curves. <c>Name</c> says how it differs, and is empty if it is alone.</summary>
public sealed record Scenario(int Index, string Name, Patient Patient, Prediction Prediction)
{
    public string Letter => Consultation.Letter(Index);

    public string Label => $"{Letter}: {Name}";

    public string Colour => Palette.Scenario(Index);

    public Stroke Stroke => StrokeOf(Index);

    public bool HasHad(Covariate covariate) =>
        covariate.Onset && Patient.Knows(covariate.Name) && Patient.GroupOf(covariate.Name) > 0;

    /// <summary>There are as many strokes as a consultation can have scenarios.</summary>
    public static Stroke StrokeOf(int index) => (Stroke)index;
}
