using System.Text;

namespace PredictionWeb.Commands;

/// <summary>Writes a command's files whole or not at all.</summary>
internal static class OutputFiles
{
    private const int BufferBytes = 1 << 16;

    /// <summary>
    /// Refuses, before any work is done, a path that cannot be written or that would overwrite one of the inputs.
    /// </summary>
    public static void Check(string? path, params string?[] inputs)
    {
        if (path is null)
        {
            return;
        }

        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
        {
            throw Refusal(path, "is not a file's name. Name a file.");
        }

        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw Refusal(path, "is in a folder that does not exist. Create the folder first.");
        }

        if (inputs.Any(input => File.Exists(input) && Target(input) == Target(path)))
        {
            throw Refusal(path, "is also an input, which would be lost. Choose another name.");
        }
    }

    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    /// <summary>
    /// Writes beside the target and then renames, so that a failure leaves an earlier file as it was.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        // A device such as /dev/null must be written to, not replaced.
        var isDevice = Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal);
        var draft = isDevice ? path : $"{Target(path)}.{Environment.ProcessId}.part";
        try
        {
            using (
                var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, BufferBytes)
            )
            {
                write(stream);
            }

            if (!isDevice)
            {
                File.Move(draft, Target(path), overwrite: true);
            }
        }
        catch (UnauthorizedAccessException)
        {
            throw new RefusalException(
                $"{Prose.Quote(path)} cannot be written. Check the folder's permissions, or choose another."
            );
        }
        finally
        {
            if (!isDevice && File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    private static RefusalException Refusal(string path, string problem) =>
        new($"The output {Prose.Quote(path)} {problem}");

    /// <summary>The full path of the file, after following any symbolic links.</summary>
    private static string Target(string path)
    {
        var fullPath = Path.GetFullPath(path);
        var linkTarget = File.Exists(path) ? File.ResolveLinkTarget(fullPath, returnFinalTarget: true) : null;
        return linkTarget?.FullName ?? fullPath;
    }
}
