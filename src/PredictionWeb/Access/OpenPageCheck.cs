using System.Security.Claims;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.JSInterop;
using PredictionWeb.Storage;

namespace PredictionWeb.Access;

/// <summary>
/// An open page makes no more requests, so its cookie is never checked again. This class blocks the page once its
/// account is removed or has a new password, or its single sign-on session has ended.
/// </summary>
public sealed class OpenPageCheck(
    AuthenticationStateProvider authentication,
    AccountStore accounts,
    SignOnSessions signOnSessions,
    IJSRuntime browser
) : CircuitHandler, IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource closed = new();
    private volatile bool isBlocked;

    public override async Task OnCircuitOpenedAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        var user = (await authentication.GetAuthenticationStateAsync()).User;
        if (user.Identity?.IsAuthenticated == true)
        {
            _ = Polling.RunAsync(
                () => CheckAsync(user),
                stop => Task.Delay(Interval, stop),
                NullLogger.Instance,
                "The page stays open",
                null,
                closed.Token
            );
        }
    }

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next
    ) => context => isBlocked ? Task.CompletedTask : next(context);

    public void Dispose() => closed.Cancel();

    private Task<bool> IsCurrentAsync(ClaimsPrincipal user) =>
        SignOnSessions.Includes(user) ? signOnSessions.IsCurrentAsync(user) : accounts.IsCurrentAsync(user);

    private async Task CheckAsync(ClaimsPrincipal user)
    {
        if (!isBlocked && !await IsCurrentAsync(user))
        {
            isBlocked = true;
            await browser.InvokeVoidAsync("location.reload", closed.Token);
        }
    }
}
