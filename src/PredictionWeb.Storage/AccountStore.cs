using System.Security.Claims;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Identity;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace PredictionWeb.Storage;

/// <summary>The people who may sign in. Identity hashes and checks their passwords.</summary>
public sealed class AccountStore(Database database, IServiceScopeFactory scopes)
{
    public const int ShortestPassword = 12;
    public const int MostFailures = 5;
    public const int LockoutMinutes = 15;

    private const int FewestDifferentCharacters = 5;
    private const int LongestUserName = 100;
    private const int SqliteConstraintViolation = 19;

    /// <summary>Two set-ups at once would share this id, so only one succeeds.</summary>
    private const string FirstId = "first";

    public static IdentityBuilder AddTo(IServiceCollection services) =>
        services
            .AddSingleton<AccountStore>()
            .AddScoped(provider => provider.GetRequiredService<Database>().Open())
            .AddIdentityCore<Account>(ConfigureIdentity)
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
        var id = user.FindFirstValue(ClaimTypes.NameIdentifier);
        var stamp = user.FindFirstValue(new ClaimsIdentityOptions().SecurityStampClaimType);
        await using var tables = database.Open();
        return await tables.Users.AnyAsync(account => account.Id == id && account.SecurityStamp == stamp);
    }

    public Task AddFirstAdminAsync(string name, string password)
    {
        var account = new Account
        {
            Id = FirstId,
            UserName = name,
            Role = Role.Admin,
        };
        return CreateAsync(account, password, actor: name);
    }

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
            account.PasswordHash = users.PasswordHasher.HashPassword(account, password);
            account.LockoutEnd = null;
            account.AccessFailedCount = 0;
            return users.UpdateSecurityStampAsync(account);
        });
        return password;
    }

    public Task ChangePasswordAsync(string name, string current, string password) =>
        ChangeAsync(name, name, "changed the password of", (users, account) =>
            users.ChangePasswordAsync(account, current, password)
        );

    public Task RemoveAsync(string name, string actor) => ChangeAsync(name, actor, "removed", async (users, account) =>
        {
            var isOnlyAdmin =
                account.Role == Role.Admin && await users.Users.CountAsync(other => other.Role == Role.Admin) == 1;
            if (isOnlyAdmin)
            {
                throw new RefusalException(
                    $"{Prose.Quote(name)} is the only admin. Add another before removing this one."
                );
            }

            return await users.DeleteAsync(account);
        });

    private static void ConfigureIdentity(IdentityOptions options)
    {
        options.Password = new()
        {
            RequiredLength = ShortestPassword,
            RequiredUniqueChars = FewestDifferentCharacters,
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

        // Identity would allow only ASCII, so IsValidUserName does the check.
        options.User.AllowedUserNameCharacters = "";
    }

    private static bool IsValidUserName(string? name) =>
        name is { Length: > 0 and <= LongestUserName }
        && name.All(letter => char.IsLetterOrDigit(letter) || "-._@+".Contains(letter));

    private async Task CreateAsync(Account account, string password, string actor)
    {
        if (!IsValidUserName(account.UserName))
        {
            throw new RefusalException(
                $"A user name is 1 to {LongestUserName} letters, digits and the signs - . _ @ +, with no spaces. "
                    + "You can use an email address.",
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
                $"There is no account {Prose.Quote(name)}. 'predictionweb accounts list' lists the accounts.",
                "name"
            );
        await AuditedAsync(actor, action, Describe(found), async users =>
            await users.FindByIdAsync(found.Id) is { } account
                ? await change(users, account)
                : IdentityResult.Failed(users.ErrorDescriber.ConcurrencyFailure())
        );
    }

    /// <summary>
    /// Identity saves through the scope's tables, and so saves the waiting entry along with its own change.
    /// </summary>
    private async Task AuditedAsync(
        string actor,
        string action,
        string subject,
        Func<UserManager<Account>, Task<IdentityResult>> change
    )
    {
        await using var scope = scopes.CreateAsyncScope();
        scope.ServiceProvider.GetRequiredService<Tables>().AddAuditEntry(actor, action, subject);
        var users = scope.ServiceProvider.GetRequiredService<UserManager<Account>>();
        try
        {
            var result = await change(users);
            if (result.Errors.FirstOrDefault() is { } error)
            {
                throw new RefusalException(Explain(error));
            }
        }
        catch (DbUpdateException error) when (IsDuplicate(error))
        {
            throw new RefusalException("Somebody else has just added that account. Reload the page.");
        }
    }

    private static bool IsDuplicate(DbUpdateException error) =>
        error.InnerException
            is SqliteException { SqliteErrorCode: SqliteConstraintViolation }
                or PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    private static string Explain(IdentityError error) =>
        error.Code switch
        {
            nameof(IdentityErrorDescriber.PasswordTooShort) => PasswordRule(),
            nameof(IdentityErrorDescriber.PasswordRequiresUniqueChars) => PasswordRule(),
            nameof(IdentityErrorDescriber.PasswordMismatch) => "The current password is not right. Type it again.",
            nameof(IdentityErrorDescriber.DuplicateUserName) =>
                "That user name is taken. Choose another, or reset that account's password.",
            _ => error.Description,
        };

    private static string PasswordRule() =>
        $"The password must have at least {ShortestPassword} characters, "
        + $"{FewestDifferentCharacters} of them different. A few unrelated words make a good password.";

    private static string Describe(Account account) =>
        $"{account.Role.ToString().ToLowerInvariant()} account '{account.UserName}'";

    /// <summary>About 99 bits, with no letters that look alike.</summary>
    private static string NewPassword()
    {
        const string Alphabet = "abcdefghjkmnpqrstuvwxyz23456789";
        var groups = Enumerable.Range(0, 4).Select(_ => RandomNumberGenerator.GetString(Alphabet, length: 5));
        return string.Join('-', groups);
    }
}
