using Microsoft.AspNetCore.Components;

namespace PredictionWeb.Admin;

/// <summary>
/// An interactive page under /admin. It wraps its content in an <see cref="AdminFrame"/>, and reads what it shows in
/// <see cref="LoadAsync"/>.
/// </summary>
[Layout(typeof(AdminLayout))]
[Interactive]
public abstract class AdminPage : AdminComponent
{
    private static readonly TimeSpan FollowInterval = TimeSpan.FromSeconds(2);

    /// <summary>Whether the page is connected and has loaded, so that no click is lost.</summary>
    public bool Ready { get; private set; }

    [Inject]
    protected NavigationManager Navigation { get; set; } = default!;

    /// <summary>Whether to load again every few seconds, and so show what others change.</summary>
    protected virtual bool FollowsChanges => false;

    /// <summary>A refusal here is shown in place of the page.</summary>
    protected virtual Task LoadAsync() => Task.CompletedTask;

    /// <summary>Does the action, then loads the page's data again.</summary>
    protected Task ChangeAsync(Func<Task> action) =>
        TryAsync(async () =>
        {
            await action();
            await LoadAsync();
        });

    /// <summary>Opens another page, by a path relative to the site's root.</summary>
    protected void Go(string path, bool replace = false) => Navigation.NavigateTo(path, forceLoad: true, replace);

    protected override Task OnInitializedAsync() =>
        RendererInfo.IsInteractive ? TryAsync(OpenAsync) : Task.CompletedTask;

    private async Task OpenAsync()
    {
        await LoadAsync();
        Ready = true;
        if (FollowsChanges)
        {
            _ = FollowAsync();
        }
    }

    private async Task FollowAsync()
    {
        using var timer = new PeriodicTimer(FollowInterval);
        while (await timer.WaitForNextTickAsync() && !Closed.IsCancellationRequested)
        {
            try
            {
                if (!Busy)
                {
                    await LoadAsync();
                }

                StateHasChanged();
            }
            catch (Exception error) when (error is RefusalException || Storage.Database.IsOutage(error))
            {
                // The page keeps what it shows, and the next action on it says what is wrong.
            }
        }
    }

    private sealed class InteractiveAttribute : RenderModeAttribute
    {
        public override IComponentRenderMode Mode => Microsoft.AspNetCore.Components.Web.RenderMode.InteractiveServer;
    }
}
