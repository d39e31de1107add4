using Microsoft.AspNetCore.Components;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A component that edits a <see cref="CohortMapping"/>, and shows the changes that others make.</summary>
/// <remarks>
/// The browser can send a choice before it has received the redraw for the previous one. So a handler starts from
/// <see cref="Recipe"/> as it is then, never from a copy made while drawing. For the same reason a row's key is its
/// text: Blazor drops the events of a component that was replaced.
/// </remarks>
public abstract class MappingPart : ComponentBase, IDisposable
{
    private CohortMapping? subscribed;

    [Parameter, EditorRequired]
    public CohortMapping Mapping { get; set; } = default!;

    protected Recipe Recipe => Mapping.Recipe;

    public void Dispose()
    {
        Unsubscribe();
        GC.SuppressFinalize(this);
    }

    protected static bool HasValues(ColumnProfile column) => column.Type != ColumnType.Empty;

    protected static TEnum? Parse<TEnum>(string? name)
        where TEnum : struct, Enum => name is null ? null : Enum.Parse<TEnum>(name);

    protected override void OnParametersSet()
    {
        if (subscribed != Mapping)
        {
            Unsubscribe();
            subscribed = Mapping;
            subscribed.Changed += OnChanged;
            subscribed.CheckFinished += StateHasChanged;
            OnChanged();
        }
    }

    protected virtual void OnChanged() => StateHasChanged();

    /// <summary>The suitable columns, and the chosen one even if it is not suitable.</summary>
    protected IEnumerable<(string, string)> ColumnChoices(Func<ColumnProfile, bool> isSuitable, string? chosen = null)
    {
        var chosenColumn = Mapping.Profile(chosen);
        var columns = Mapping.File.Columns.Where(column => isSuitable(column) || column == chosenColumn);
        return columns.Select(column => (column.Name, Names.Line(column.Name)));
    }

    protected IEnumerable<(string, string)> CovariateChoices(Func<CovariateRecipe, bool> isSuitable) =>
        Recipe.Covariates.Where(isSuitable).Select(covariate => (covariate.Name, covariate.Label ?? covariate.Name));

    /// <summary>The column's name as the file spells it.</summary>
    protected string? NameInFile(string? column) => Mapping.Profile(column)?.Name ?? column;

    private void Unsubscribe()
    {
        subscribed?.Changed -= OnChanged;
        subscribed?.CheckFinished -= StateHasChanged;
    }
}
