using System.Text;
using PredictionWeb.Charts;

namespace PredictionWeb.Commands;

/// <summary>Writes a command's files whole or not at all.</summary>
internal static class OutputFiles
{
    /// <summary>Refuses, before any work is done, a path that cannot be written or that would overwrite one of the inputs.</summary>
    public static void Check(string? path, params string?[] inputs)
    {
        if (path is null)
        {
            return;
        }

        var problem =
            string.IsNullOrWhiteSpace(path) || Directory.Exists(path) ? "is not a file's name. Name a file"
            : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
                ? "is in a folder that does not exist. Create the folder first"
            : inputs.Any(input => File.Exists(input) && Target(input) == Target(path))
                ? "is also an input, which would be lost. Choose another name"
            : null;
        if (problem is not null)
        {
            throw new RefusalException($"The output {Prose.Quote(path)} {problem}.");
        }
    }

    public static void Write(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    /// <summary>Writes beside the target and then renames, so that a failure leaves an earlier file as it was.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        // A device such as /dev/null must be written to, not replaced.
        var device = Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal);
        var draft = device ? path : $"{Target(path)}.{Environment.ProcessId}.part";
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, 1 << 16))
            {
                write(stream);
            }

            if (!device)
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
            if (!device && File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>Writes each figure as SVG and PNG, named after its group and title. Nothing is drawn if <paramref name="folder"/> is null.</summary>
    public static void Charts(string? folder, IEnumerable<(string Group, Chart Chart)> figures, Terminal terminal)
    {
        if (folder is null)
        {
            return;
        }

        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new RefusalException(
                $"--charts needs a folder, and {Prose.Quote(folder)} is not one. Choose another name."
            );
        }

        Directory.CreateDirectory(folder);
        var names = new HashSet<string>();
        foreach (var (group, chart) in figures)
        {
            var stem = Slug.Of($"{group} {chart.Title}");
            var name = Path.Combine(
                folder,
                Enumerable
                    .Range(1, names.Count + 1)
                    .Select(copy => copy == 1 ? stem : $"{stem}-{copy}")
                    .First(names.Add)
            );
            Write(name + ".svg", Encoding.UTF8.GetBytes(chart.Svg()));
            Write(name + ".png", chart.Png());
        }

        terminal.Complain($"Wrote {Prose.Count(names.Count, "figure")} to {folder}.");
    }

    private static string Target(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null)
        ?? Path.GetFullPath(path);
}
