namespace PredictionWeb.Inference.Calculators;

/// <summary>
/// What a model follows: the events that end follow-up, and the words for a patient who has had none.
/// </summary>
public sealed record Outcome(Cause[] Causes, string EventFree)
{
    /// <summary>Having had no event, as the start of a heading.</summary>
    internal string Staying => EventFree == "alive" ? "Survival" : $"Staying {EventFree}";

    public string LabelOf(string cause) => Causes[IndexOf(cause)].Label;

    public int IndexOf(string cause) => Array.FindIndex(Causes, candidate => Prose.SameName(candidate.Name, cause));

    public bool SameAs(Outcome other) => EventFree == other.EventFree && Causes.SequenceEqual(other.Causes);
}

/// <summary>The label names the event, as in "death from breast cancer".</summary>
public sealed record Cause(string Name, string Label);
