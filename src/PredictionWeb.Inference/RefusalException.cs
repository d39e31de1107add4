namespace PredictionWeb.Inference;

/// <summary>
/// Input that cannot be answered. The message names the cause and the remedy and is meant for the user.
/// It may quote patient values, so it never goes to a log.
/// </summary>
public sealed class RefusalException(string message, string? field = null) : Exception(message)
{
    /// <summary>Where in the request or recipe the fault lies, such as <c>patient.age</c>.</summary>
    public string? Field { get; } = field;

    /// <summary>The same refusal, of a document that is the value of <paramref name="key"/> in a larger one.</summary>
    public RefusalException Under(string key) => new(Message, Field is null or "" ? key : $"{key}.{Field}");
}
