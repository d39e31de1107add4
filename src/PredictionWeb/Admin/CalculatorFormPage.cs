using Microsoft.AspNetCore.Components;
using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Jobs;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin;

/// <summary>A step between the upload of a cohort and the fit of a calculator.</summary>
public abstract class CalculatorFormPage : FormPage
{
    /// <summary>The cohort's id.</summary>
    [Parameter]
    public string Id { get; set; } = "";

    protected CohortMapping Mapping { get; private set; } = default!;

    /// <summary>The calculator's name, if one was given.</summary>
    protected string? GivenName { get; set; }

    /// <summary>Where the recipe comes from, if that needs saying.</summary>
    protected string? Remark { get; private set; }

    /// <summary>The page's path, without a query.</summary>
    protected abstract string Address { get; }

    [Inject]
    protected JobStore Jobs { get; set; } = default!;

    [Inject]
    private CohortFiles Files { get; set; } = default!;

    [Inject]
    private EarlierRecipes Earlier { get; set; } = default!;

    [SupplyParameterFromQuery]
    private string? Calculator { get; set; }

    /// <summary>Whether to start from that calculator's recipe.</summary>
    [SupplyParameterFromQuery]
    private string? Refit { get; set; }

    /// <summary>A fit whose recipe to start from.</summary>
    [SupplyParameterFromQuery]
    private string? Retry { get; set; }

    protected override object Entries() =>
        new CalculatorForm(Mapping.Recipe, Mapping.StatusColumns, GivenName, Mapping.ProposesModels);

    protected override async Task LoadAsync()
    {
        Mapping = await CohortMapping.LoadAsync(await Cohorts.RequireAsync(Id), Files, Closed);
        var saved = await OpenFormAsync<CalculatorForm>(Id, SavedForms.Calculator);
        var requested = await FormToRetryAsync() ?? await FormToRefitAsync();
        var form = requested ?? saved ?? Proposed();
        GivenName = string.IsNullOrEmpty(Calculator) ? form.Name : Calculator;
        Mapping.ProposesModels = form.ProposesModels;
        Mapping.Replace(form.Recipe, form.StatusColumns);
        await PrepareAsync();

        Mapping.Changed += Save;
        if (Calculator is not null || Retry is not null)
        {
            await AdoptAsync(Address);
        }
    }

    /// <summary>What the step needs before it is shown. Changes made here are saved with the next one.</summary>
    protected virtual Task PrepareAsync() => Task.CompletedTask;

    private CalculatorForm Proposed()
    {
        var recipe = Mapping.Recipe with
        {
            Tuning = TuningMode.Automatic,
            IncompleteRows = IncompleteRows.Impute,
            Validation = Mapping.Recipe.Validation ?? new(),
        };
        return new(recipe, ProposesModels: true);
    }

    private async Task<CalculatorForm?> FormToRetryAsync()
    {
        if (await Jobs.FindOfKindAsync(Retry, FitJob.Kind.Name) is not { } job)
        {
            return null;
        }

        Remark = job.Error is null ? null : $"The last fit failed. {job.InPageWords(job.Error)}";
        return new(job.RequestAs<Recipe>(), Name: job.Calculator);
    }

    private async Task<CalculatorForm?> FormToRefitAsync()
    {
        if (Refit is null || string.IsNullOrEmpty(Calculator))
        {
            return null;
        }

        var name = Prose.Quote(Calculator);
        if (await Earlier.FindAsync(Calculator, Id) is not { } recipe)
        {
            Remark = $"{name} was not fitted from a recipe, so you start with a new one.";
            return null;
        }

        Remark = $"This is the recipe of {name}. Check that its mapping and text suit these patients.";
        return new(recipe with { Validation = recipe.Validation ?? new() });
    }
}
