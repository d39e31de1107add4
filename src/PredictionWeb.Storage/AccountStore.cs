using System.Security.Claims;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.DependencyInjection;

namespace PredictionWeb.Storage;

/// <summary>The people who may sign in. Identity hashes and checks their passwords.</summary>
public sealed class AccountStore(Database database, IServiceScopeFactory scopes)
{
    public const int ShortestPassword = 12;
    public const int MostFailures = 5;
    public const int LockoutMinutes = 15;

    /// <summary>Two set-ups at once would share this id, so only one succeeds.</summary>
    private const string FirstId = "first";

    public static IdentityBuilder AddTo(IServiceCollection services) =>
        services
            .AddSingleton<AccountStore>()
            .AddScoped(provider => provider.GetRequiredService<Database>().Open())
            .AddIdentityCore<Account>(options =>
            {
                options.Password = new()
                {
                    RequiredLength = ShortestPassword,
                    RequiredUniqueChars = 5,
                    RequireDigit = false,
                    RequireLowercase = false,
                    RequireUppercase = false,
                    RequireNonAlphanumeric = false,
                };
                options.Lockout = new()
                {
                    MaxFailedAccessAttempts = MostFailures,
                    DefaultLockoutTimeSpan = TimeSpan.FromMinutes(LockoutMinutes),
                };
                options.User.AllowedUserNameCharacters = "";
            })
            .AddEntityFrameworkStores<Tables>();

    public async Task<List<Account>> ListAsync()
    {
        await using var tables = database.Open();
        return await tables.Users.OrderBy(account => account.NormalizedUserName).ToListAsync();
    }

    public async Task<bool> HasAdminAsync() => (await ListAsync()).Any(account => account.Role == Role.Admin);

    /// <summary>Whether the account still exists, with the password that it had when this user signed in.</summary>
    public async Task<bool> IsCurrentAsync(ClaimsPrincipal user)
    {
        var (id, stamp) = (
            user.FindFirstValue(ClaimTypes.NameIdentifier),
            user.FindFirstValue(new ClaimsIdentityOptions().SecurityStampClaimType)
        );
        await using var tables = database.Open();
        return await tables.Users.AnyAsync(account => account.Id == id && account.SecurityStamp == stamp);
    }

    public Task AddFirstAdminAsync(string name, string password) =>
        CreateAsync(
            new()
            {
                Id = FirstId,
                UserName = name,
                Role = Role.Admin,
            },
            password,
            name
        );

    /// <summary>Gives the account's first password, which cannot be had again.</summary>
    public async Task<string> AddAsync(string name, Role role, string actor)
    {
        var password = NewPassword();
        await CreateAsync(new() { UserName = name, Role = role }, password, actor);
        return password;
    }

    /// <summary>Gives a new password, lifts a lock-out and ends the account's sessions.</summary>
    public async Task<string> ResetAsync(string name, string actor)
    {
        var password = NewPassword();
        await ChangeAsync(name, actor, "reset the password of", (users, account) =>
        {
            (account.PasswordHash, account.LockoutEnd, account.AccessFailedCount) = (
                users.PasswordHasher.HashPassword(account, password),
                null,
                0
            );
            return users.UpdateSecurityStampAsync(account);
        });
        return password;
    }

    public Task ChangePasswordAsync(string name, string current, string password) =>
        ChangeAsync(name, name, "changed the password of", (users, account) =>
            users.ChangePasswordAsync(account, current, password)
        );

    public Task RemoveAsync(string name, string actor) =>
        ChangeAsync(name, actor, "removed", async (users, account) =>
            account.Role == Role.Admin && await users.Users.CountAsync(other => other.Role == Role.Admin) == 1
                ? throw new RefusalException(
                    $"{Prose.Quote(name)} is the only admin. Add another before removing this one."
                )
                : await users.DeleteAsync(account)
        );

    private async Task CreateAsync(Account account, string password, string actor)
    {
        if (
            account.UserName is not { Length: > 0 and <= 100 } name
            || !name.All(c => char.IsLetterOrDigit(c) || "-._@+".Contains(c))
        )
        {
            throw new RefusalException(
                "A user name is 1 to 100 letters, digits and the signs - . _ @ +, with no spaces. An email address will do.",
                "name"
            );
        }

        await AuditedAsync(actor, "added", Describe(account), users => users.CreateAsync(account, password));
    }

    private async Task ChangeAsync(
        string name,
        string actor,
        string action,
        Func<UserManager<Account>, Account, Task<IdentityResult>> change
    )
    {
        var found = (await ListAsync()).Find(account => Prose.SameName(account.UserName!, name))
            ?? throw new RefusalException(
                $"There is no account {Prose.Quote(name)}. 'predictionweb accounts list' names those that exist.",
                "name"
            );
        await AuditedAsync(actor, action, Describe(found), async users =>
            await users.FindByIdAsync(found.Id) is { } account
                ? await change(users, account)
                : IdentityResult.Failed(users.ErrorDescriber.ConcurrencyFailure())
        );
    }

    /// <summary>Identity saves through the scope's tables, and so saves the waiting entry along with its own change.</summary>
    private async Task AuditedAsync(
        string actor,
        string action,
        string subject,
        Func<UserManager<Account>, Task<IdentityResult>> change
    )
    {
        await using var scope = scopes.CreateAsyncScope();
        scope
            .ServiceProvider.GetRequiredService<Tables>()
            .Audit.Add(
                new()
                {
                    At = DateTime.UtcNow,
                    Actor = actor,
                    Action = action,
                    Subject = subject,
                }
            );
        try
        {
            if (
                (
                    await change(scope.ServiceProvider.GetRequiredService<UserManager<Account>>())
                ).Errors.FirstOrDefault() is
                { } error
            )
            {
                throw new RefusalException(Explain(error));
            }
        }
        catch (DbUpdateException clash)
            when (clash.InnerException
                    is Microsoft.Data.Sqlite.SqliteException { SqliteErrorCode: 19 }
                        or Npgsql.PostgresException { SqlState: "23505" }
            )
        {
            throw new RefusalException("Somebody else has just added that account. Reload the page.");
        }
    }

    private static string Explain(IdentityError error) =>
        error.Code switch
        {
            nameof(IdentityErrorDescriber.PasswordTooShort)
            or nameof(IdentityErrorDescriber.PasswordRequiresUniqueChars) =>
                $"The password must have at least {ShortestPassword} characters, 5 of them different. A few unrelated words will do.",
            nameof(IdentityErrorDescriber.PasswordMismatch) => "The current password is not right. Type it again.",
            nameof(IdentityErrorDescriber.DuplicateUserName) =>
                "That user name is taken. Choose another, or reset that account's password.",
            _ => error.Description,
        };

    private static string Describe(Account account) =>
        $"{account.Role.ToString().ToLowerInvariant()} account '{account.UserName}'";

    /// <summary>About 99 bits, with no letters that look alike.</summary>
    private static string NewPassword() =>
        string.Join(
            '-',
            Enumerable.Range(0, 4).Select(_ => RandomNumberGenerator.GetString("abcdefghjkmnpqrstuvwxyz23456789", 5))
        );
}
