using Microsoft.AspNetCore.Components;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A component that edits the cascaded <see cref="CohortMapping"/>, and follows the changes that others make to it.</summary>
public abstract class MappingPart : ComponentBase, IDisposable
{
    private CohortMapping? followed;

    [CascadingParameter]
    private protected CohortMapping Mapping { get; set; } = default!;

    private protected Recipe Recipe => Mapping.Recipe;

    public void Dispose()
    {
        followed?.Changed -= OnChanged;
        GC.SuppressFinalize(this);
    }

    protected override void OnParametersSet()
    {
        if (followed != Mapping)
        {
            followed?.Changed -= OnChanged;
            (followed = Mapping).Changed += OnChanged;
            OnChanged();
        }
    }

    protected virtual void OnChanged() => StateHasChanged();

    private protected IEnumerable<(string, string)> Columns(Func<ColumnProfile, bool> suits, string? chosen = null) =>
        Mapping
            .Columns.Where(column => suits(column) || column == Mapping.Profile(chosen))
            .Select(column => (column.Name, Names.Line(column.Name)));

    /// <summary>The column's name as the file spells it.</summary>
    private protected string? Spelt(string? column) => Mapping.Profile(column)?.Name ?? column;

    private protected static string[]? Codes(string? text) =>
        text?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) is [_, ..] codes
            ? codes
            : null;

    private protected static string? Codes(string[]? codes) => codes is null ? null : string.Join("; ", codes);

    private protected static TEnum? Parse<TEnum>(string? name)
        where TEnum : struct, Enum => name is null ? null : Enum.Parse<TEnum>(name);
}
