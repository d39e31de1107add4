using System.CommandLine;
using PredictionWeb.Storage;

namespace PredictionWeb.Commands;

/// <summary><c>keys</c>: adds, lists and revokes API keys.</summary>
internal sealed class KeysCommand(Terminal terminal)
{
    private readonly Argument<string> name = new("NAME") { Description = "The system that uses the key." };
    private readonly Option<string> role = StoreCommand.RoleOption();

    public Command Create()
    {
        var add = new Command("add", "Print a new key. It cannot be shown again.") { name, role };
        var list = new Command("list", "List the keys in use.");
        var revoke = new Command("revoke", "Stop a key from working.") { name };
        return new("keys", "Add, list and revoke API keys.")
        {
            add.WithStore<KeyStore>(AddAsync, mayCreateDatabase: true),
            list.WithStore<KeyStore>(ListAsync),
            revoke.WithStore<KeyStore>(RevokeAsync),
        };
    }

    private async Task AddAsync(ParseResult parsed, KeyStore keys)
    {
        var keyRole = StoreCommand.ParseRole(parsed.GetRequiredValue(role));
        var secret = await keys.AddAsync(parsed.GetRequiredValue(name), keyRole, StoreCommand.Actor);
        terminal.Line(secret);
    }

    private async Task ListAsync(ParseResult parsed, KeyStore keys)
    {
        var rows = new List<string[]>();
        foreach (var key in await keys.ListAsync())
        {
            rows.Add([key.Name, StoreCommand.NameOf(key.Role), $"{key.CreatedAt:u}", key.CreatedBy]);
        }

        terminal.Table(["Name", "Role", "Added", "By"], rows, textColumns: 4);
    }

    private async Task RevokeAsync(ParseResult parsed, KeyStore keys)
    {
        await keys.RevokeAsync(parsed.GetRequiredValue(name), StoreCommand.Actor);
        terminal.Line("The key is revoked.");
    }
}
