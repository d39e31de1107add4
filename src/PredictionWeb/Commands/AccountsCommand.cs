using System.CommandLine;
using PredictionWeb.Storage;

namespace PredictionWeb.Commands;

/// <summary><c>accounts</c>: adds, lists and removes accounts, and resets passwords.</summary>
internal sealed class AccountsCommand(Terminal terminal)
{
    private readonly Argument<string> name = new("NAME") { Description = "The user name." };
    private readonly Option<string> role = StoreCommand.RoleOption();

    public Command Create()
    {
        var add = new Command("add", "Add an account, and print its first password.") { name, role };
        var list = new Command("list", "List the accounts.");
        var reset = new Command("reset", "Print a new password, unlock the account and end its sessions.") { name };
        var remove = new Command("remove", "Remove an account.") { name };
        return new("accounts", "Add, list and remove accounts, and reset passwords.")
        {
            add.WithStore<AccountStore>(AddAsync, mayCreateDatabase: true),
            list.WithStore<AccountStore>(ListAsync),
            reset.WithStore<AccountStore>(ResetAsync),
            remove.WithStore<AccountStore>(RemoveAsync),
        };
    }

    private async Task AddAsync(ParseResult parsed, AccountStore accounts)
    {
        var accountRole = StoreCommand.ParseRole(parsed.GetRequiredValue(role));
        var password = await accounts.AddAsync(parsed.GetRequiredValue(name), accountRole, StoreCommand.Actor);
        terminal.Line(password);
    }

    private async Task ListAsync(ParseResult parsed, AccountStore accounts)
    {
        var rows = new List<string[]>();
        foreach (var account in await accounts.ListAsync())
        {
            var isLocked = account.LockoutEnd > DateTimeOffset.UtcNow;
            rows.Add([account.UserName!, StoreCommand.NameOf(account.Role), isLocked ? $"{account.LockoutEnd:u}" : ""]);
        }

        terminal.Table(["Name", "Role", "Locked until"], rows, textColumns: 3);
    }

    private async Task ResetAsync(ParseResult parsed, AccountStore accounts)
    {
        var password = await accounts.ResetAsync(parsed.GetRequiredValue(name), StoreCommand.Actor);
        terminal.Line(password);
    }

    private async Task RemoveAsync(ParseResult parsed, AccountStore accounts)
    {
        await accounts.RemoveAsync(parsed.GetRequiredValue(name), StoreCommand.Actor);
        terminal.Line("The account is removed.");
    }
}
