using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace PredictionWeb.Storage;

/// <summary>Creates the folders and files that hold patients' rows, so that other users cannot read them.</summary>
internal static class PrivateFiles
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>A folder that exists keeps its permissions.</summary>
    public static void CreateFolder(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            new DirectoryInfo(path).Create(PrivateAccessList());
        }
        else
        {
            Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute);
        }
    }

    /// <summary>
    /// Lets <paramref name="fill"/> write an empty draft beside the path, and renames the draft once it is on the
    /// disk. On Windows the file inherits its folder's permissions.
    /// </summary>
    public static async Task CreateWholeAsync(string path, Func<string, Task> fill)
    {
        var draft = $"{path}.{Names.NewId()}.part";
        try
        {
            CreateEmpty(draft);
            await fill(draft);
            FlushToDisk(draft);
            File.Move(draft, path, overwrite: false);
        }
        finally
        {
            File.Delete(draft);
            File.Delete(draft + "-journal");
        }
    }

    private static void CreateEmpty(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        File.Open(path, options).Dispose();
    }

    private static void FlushToDisk(string path)
    {
        using var file = File.Open(path, FileMode.Open, FileAccess.ReadWrite);
        file.Flush(flushToDisk: true);
    }

    /// <summary>Admits this process's account, the system and administrators, and inherits nothing.</summary>
    [SupportedOSPlatform("windows")]
    private static DirectorySecurity PrivateAccessList()
    {
        using var account = WindowsIdentity.GetCurrent();
        SecurityIdentifier[] admitted =
        [
            account.User!,
            new(WellKnownSidType.LocalSystemSid, null),
            new(WellKnownSidType.BuiltinAdministratorsSid, null),
        ];
        var security = new DirectorySecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        foreach (var identity in admitted)
        {
            security.AddAccessRule(
                new(
                    identity,
                    FileSystemRights.FullControl,
                    InheritanceFlags.ContainerInherit | InheritanceFlags.ObjectInherit,
                    PropagationFlags.None,
                    AccessControlType.Allow
                )
            );
        }

        return security;
    }
}
