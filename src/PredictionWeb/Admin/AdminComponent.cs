using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.JSInterop;
using PredictionWeb.Access;
using PredictionWeb.Import;
using PredictionWeb.Storage;

namespace PredictionWeb.Admin;

/// <summary>A part of a page that acts in an admin's name, and shows why an action failed.</summary>
public abstract class AdminComponent : ComponentBase, IDisposable
{
    private readonly CancellationTokenSource closed = new();

    /// <summary>Why the last action failed; null if it did not.</summary>
    public string? Problem { get; protected set; }

    public bool Busy { get; private set; }

    /// <summary>The signed-in admin, as the audit trail names them.</summary>
    protected string Actor => Authentication.Result.User.Actor();

    /// <summary>Cancelled when the page is closed.</summary>
    protected CancellationToken Closed => closed.Token;

    [CascadingParameter]
    private Task<AuthenticationState> Authentication { get; set; } = default!;

    public virtual void Dispose()
    {
        closed.Cancel();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// Does the action unless another is running, so that a double click acts once. A refusal becomes
    /// <see cref="Problem"/>.
    /// </summary>
    protected async Task TryAsync(Func<Task> action)
    {
        if (Busy)
        {
            return;
        }

        Busy = true;
        Problem = null;
        try
        {
            await action();
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            Problem = refusal.Message;
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            Problem = $"The database failed: {error.GetBaseException().Message.TrimEnd('.')}. Try again soon.";
        }
        catch (Exception error) when (error is IOException or TimeoutException or JSException)
        {
            var firstLine = error.Message.Split('\n')[0].TrimEnd('.');
            Problem = $"The file could not be transferred: {firstLine}. Try again.";
        }
        catch (Exception error) when (error is OperationCanceledException or JSDisconnectedException)
        {
            Problem = "The action was cancelled, and nothing was changed.";
        }
        finally
        {
            Busy = false;
        }
    }
}
