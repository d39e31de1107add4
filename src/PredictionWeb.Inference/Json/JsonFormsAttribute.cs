namespace PredictionWeb.Inference.Json;

/// <summary>
/// Marks a value that JSON may give in two forms, which its own converter reads and writes. The forms let
/// <see cref="StrictJson"/> check it, and the API describe it.
/// </summary>
/// <param name="notList">The type of the form without square brackets.</param>
/// <param name="list">The type of the form that is a list.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Property)]
public sealed class JsonFormsAttribute(Type notList, Type list) : Attribute
{
    public Type NotList { get; } = notList;

    public Type List { get; } = list;
}
