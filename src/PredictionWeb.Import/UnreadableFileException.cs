namespace PredictionWeb.Import;

/// <summary>Refuses bad bytes or cells. The message names the cause, the place and the remedy.</summary>
public sealed class UnreadableFileException(string message) : Exception(message);
