using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>The settings of single sign-on, each named <c>PREDICTIONWEB_SignOn__Name</c>.</summary>
public sealed class SignOnSettings
{
    private const int DefaultSessionMinutes = 8 * 60;
    private const int MostSessionMinutes = 24 * 60;

    private static readonly string[] KnownNames =
    [
        nameof(Issuer),
        nameof(ClientId),
        nameof(ClientSecret),
        nameof(Scopes),
        nameof(NameClaim),
        nameof(RoleClaim),
        nameof(AdminValues),
        nameof(ClinicValues),
        nameof(SessionMinutes),
    ];

    private readonly IConfigurationSection section;

    private SignOnSettings(IConfigurationSection section)
    {
        this.section = section;
        RequireKnownNames();
        Issuer = ReadIssuer();
        ClientId = Required(nameof(ClientId), "the client ID under which the provider knows this server");
        ClientSecret = Text(nameof(ClientSecret));
        Scopes = List(nameof(Scopes), ' ');
        NameClaim = Text(nameof(NameClaim)) ?? "preferred_username";
        RoleClaim = Text(nameof(RoleClaim)) ?? "roles";
        AdminValues = List(nameof(AdminValues), ';');
        ClinicValues = List(nameof(ClinicValues), ';');
        SessionMinutes = ReadSessionMinutes();
        RequireSomeRole();
    }

    /// <summary>The provider's address, as its tokens give it, without a final slash.</summary>
    public string Issuer { get; }

    public string ClientId { get; }

    /// <summary>Null for a public client, which relies on PKCE alone.</summary>
    public string? ClientSecret { get; }

    /// <summary>The scopes that are requested in addition to <c>openid</c> and <c>profile</c>.</summary>
    public string[] Scopes { get; }

    public string NameClaim { get; }

    public string RoleClaim { get; }

    /// <summary>Separated by semicolons in the setting, because a group's name may contain commas and spaces.</summary>
    public string[] AdminValues { get; }

    public string[] ClinicValues { get; }

    public int SessionMinutes { get; }

    /// <summary>Null if none of the settings is given.</summary>
    public static SignOnSettings? From(IConfiguration configuration)
    {
        var section = configuration.GetSection(nameof(Settings.SignOn));
        var isGiven = section.AsEnumerable().Any(setting => !string.IsNullOrWhiteSpace(setting.Value));
        return isGiven ? new(section) : null;
    }

    /// <summary>The name of a setting's environment variable.</summary>
    public static string NameOf(string key) => $"{Limits.EnvironmentPrefix}{nameof(Settings.SignOn)}__{key}";

    /// <summary>The highest role that these values of the role claim give; null if they give none.</summary>
    public Role? RoleFor(IReadOnlyCollection<string> values)
    {
        if (values.Any(AdminValues.Contains))
        {
            return Role.Admin;
        }

        return values.Any(ClinicValues.Contains) ? Role.Clinic : null;
    }

    private string? Text(string key) => string.IsNullOrWhiteSpace(section[key]) ? null : section[key]!.Trim();

    private string[] List(string key, char separator) =>
        Text(key)?.Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];

    private string Required(string key, string expected) =>
        Text(key) ?? throw new RefusalException($"Single sign-on needs the setting {NameOf(key)}. Make it {expected}.");

    private string ReadIssuer()
    {
        const string Expected = "the provider's issuer, an https address such as https://login.example.org/hospital";
        var text = Required(nameof(Issuer), Expected);
        if (!Uri.TryCreate(text, UriKind.Absolute, out var address))
        {
            throw Wrong(nameof(Issuer), Expected);
        }

        var isEncrypted = address.Scheme == Uri.UriSchemeHttps;
        var staysOnThisMachine = address.Scheme == Uri.UriSchemeHttp && address.IsLoopback;
        var endsWithPath = address.Query.Length == 0 && address.Fragment.Length == 0;
        if (!(isEncrypted || staysOnThisMachine) || !endsWithPath)
        {
            throw Wrong(nameof(Issuer), Expected);
        }

        if (text.Contains("/.well-known/", StringComparison.Ordinal))
        {
            throw Wrong(nameof(Issuer), "the part of this address that comes before /.well-known");
        }

        return text.TrimEnd('/');
    }

    private int ReadSessionMinutes()
    {
        if (Text(nameof(SessionMinutes)) is not { } text)
        {
            return DefaultSessionMinutes;
        }

        var isValid = int.TryParse(text, out var minutes) && minutes is >= 1 and <= MostSessionMinutes;
        return isValid
            ? minutes
            : throw Wrong(nameof(SessionMinutes), $"a whole number from 1 to {MostSessionMinutes}");
    }

    private void RequireKnownNames()
    {
        var given = section.GetChildren().Select(setting => setting.Key);
        if (given.Except(KnownNames, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new RefusalException(
                $"There is no setting {NameOf(unknown)}.{Prose.Suggestion(unknown, KnownNames)}"
            );
        }
    }

    private void RequireSomeRole()
    {
        if (AdminValues.Length == 0 && ClinicValues.Length == 0)
        {
            throw new RefusalException(
                $"Single sign-on would give nobody a role. Set {NameOf(nameof(AdminValues))} or "
                    + $"{NameOf(nameof(ClinicValues))} to values of the claim {Prose.Quote(RoleClaim)}."
            );
        }

        if (AdminValues.Intersect(ClinicValues).FirstOrDefault() is { } shared)
        {
            throw new RefusalException(
                $"{Prose.Quote(shared)} is in both {NameOf(nameof(AdminValues))} and {NameOf(nameof(ClinicValues))}. "
                    + "Remove it from one of them. An admin may also use the calculators."
            );
        }
    }

    private RefusalException Wrong(string key, string expected) =>
        new($"The setting {NameOf(key)} is {Prose.Quote(section[key]!)}. Make it {expected}.");
}
