using System.Text.Json;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using PredictionWeb.Inference.Json;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin;

/// <summary>
/// A page whose entries are saved with a cohort after every change, so they outlive a reload and a lost connection.
/// It never saves over entries that it has not seen.
/// </summary>
public abstract class FormPage : AdminPage
{
    private string cohortId = "";
    private string formName = "";

    /// <summary>The entries as this page last read or wrote them.</summary>
    private string? saved;

    private Task saving = Task.CompletedTask;
    private string? saveProblem;

    /// <summary>Whether the form was changed elsewhere, so that this page's changes are not being saved.</summary>
    public bool HasConflict { get; private set; }

    [Inject]
    protected CohortStore Cohorts { get; set; } = default!;

    [Inject]
    private IJSRuntime Browser { get; set; } = default!;

    public void LoadOtherEntries() => Navigation.Refresh(forceReload: true);

    public async Task KeepTheseEntriesAsync()
    {
        await TryAsync(async () =>
        {
            await saving;
            saved = await Cohorts.FindFormAsync(cohortId, formName);
            await SaveNowAsync();
        });
        StateHasChanged();
    }

    protected static TEntries? Parse<TEntries>(string? json)
        where TEntries : class => json is null ? null : JsonSerializer.Deserialize<TEntries>(json, JsonFormat.Compact);

    /// <summary>The entries as they are now.</summary>
    protected abstract object Entries();

    /// <summary>Says which form the page edits, and gives its saved entries; null if there are none.</summary>
    protected async Task<TEntries?> OpenFormAsync<TEntries>(string cohort, string name)
        where TEntries : class
    {
        cohortId = (await Cohorts.RequireAsync(cohort)).Id;
        formName = name;
        saved = await Cohorts.FindFormAsync(cohort, name);
        return Parse<TEntries>(saved);
    }

    /// <summary>To be called after every change.</summary>
    protected void Save()
    {
        Problem = null;
        saving = SaveAfterAsync(saving);
        StateHasChanged();
    }

    /// <summary>Refuses if the entries cannot be saved.</summary>
    protected async Task SaveNowAsync()
    {
        Save();
        await saving;
        if (HasConflict)
        {
            throw new RefusalException("First choose which entries to keep.");
        }

        if (saveProblem is not null)
        {
            throw new RefusalException(saveProblem);
        }
    }

    /// <summary>
    /// For entries that the address asked for, such as those of an earlier job. It saves them and shows the plain
    /// <paramref name="address"/>, so that a reload does not undo the changes that follow.
    /// </summary>
    protected async Task AdoptAsync(string address)
    {
        await SaveNowAsync();
        await Browser.InvokeVoidAsync("history.replaceState", null, "", address);
    }

    private async Task SaveAfterAsync(Task earlierSave)
    {
        await earlierSave;
        var entries = JsonSerializer.Serialize(Entries(), JsonFormat.Compact);
        saveProblem = null;
        try
        {
            HasConflict = !await Cohorts.SaveFormAsync(cohortId, formName, saved, entries);
            saved = HasConflict ? saved : entries;
        }
        catch (RefusalException refusal)
        {
            saveProblem = refusal.Message;
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            saveProblem = "The database is not responding, so your last change was not saved. Keep this page open.";
        }

        Problem = saveProblem ?? Problem;
        StateHasChanged();
    }
}
