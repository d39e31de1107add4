using Microsoft.AspNetCore.Components;

namespace PredictionWeb.Admin.Fields;

/// <summary>
/// A labelled control. It always shows <see cref="Value"/>, so an entry that <see cref="Set"/> ignores is undone.
/// </summary>
public abstract class Field<TValue> : ComponentBase
{
    [Parameter, EditorRequired]
    public string Label { get; set; } = "";

    [Parameter]
    public string? Help { get; set; }

    [Parameter]
    public TValue Value { get; set; } = default!;

    [Parameter, EditorRequired]
    public Action<TValue> Set { get; set; } = default!;

    /// <summary>Keeps the label for screen readers only, as in a table whose heading names the control.</summary>
    [Parameter]
    public bool HideLabel { get; set; }

    [Parameter]
    public string? Problem { get; set; }

    protected string Id { get; } = $"field-{Guid.NewGuid():N}";

    protected string? HelpId => (Problem ?? Help) is null ? null : Id + "-help";

    protected string? Invalid => Problem is null ? null : "true";
}
