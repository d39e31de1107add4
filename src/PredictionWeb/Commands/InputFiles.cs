using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Commands;

/// <summary>Opens the files that a command names, and refuses plainly what cannot be opened.</summary>
internal static class InputFiles
{
    private const int MostJsonBytes = 256 << 20;

    public static FileStream Open(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusalException(
                Directory.Exists(path) ? $"{Prose.Quote(path)} is a folder. Name a file in it."
                : File.Exists(path)
                    ? $"{Prose.Quote(path)} cannot be opened. Close it in other programs, and check its permissions."
                : $"There is no file {Prose.Quote(path)}. Check its name and the working directory."
            );
        }
    }

    /// <summary>A table is read more than once, so one that comes through a pipe is first taken into memory.</summary>
    public static Stream Rewindable(string path, Limits limits)
    {
        var file = Open(path);
        if (file.CanSeek)
        {
            return file;
        }

        using (file)
        {
            var most = (int)Math.Min(limits.Import.MaxBytes, Array.MaxLength);
            return BoundedCopy.ReadAsync(file, most, CancellationToken.None).GetAwaiter().GetResult()
                ?? throw limits.Import.TooManyBytes();
        }
    }

    public static byte[] Json(string path)
    {
        using var file = Open(path);
        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int read; (read = file.Read(buffer)) > 0; )
        {
            bytes.Write(
                buffer,
                0,
                bytes.Length < MostJsonBytes
                    ? read
                    : throw new RefusalException(
                        $"{Prose.Quote(path)} is over 256 MB, too large for a recipe, request or calculator. Check that it is the right file."
                    )
            );
        }

        return bytes.ToArray();
    }

    public static Recipe Recipe(string path) => Fitting.Recipes.Recipe.Read(Json(path));

    /// <summary>Keeps only the <paramref name="wanted"/> columns, or all if that is null.</summary>
    public static Table Table(
        string path,
        IReadOnlyCollection<string>? wanted,
        Limits limits,
        CancellationToken cancellation
    )
    {
        using var file = Rewindable(path, limits);
        return Import.Table.Read(file, wanted, limits.Import, cancellation);
    }

    public static Calculator Calculator(string fileOrName) =>
        File.Exists(fileOrName)
            ? CalculatorFile.Read(Json(fileOrName))
            : BuiltInCalculators.Find(fileOrName)
                ?? throw new RefusalException(
                    $"There is no calculator file {Prose.Quote(fileOrName)}."
                        + $"{Prose.Suggestion(fileOrName, BuiltInCalculators.Names)} The built-in calculators are {Prose.List(BuiltInCalculators.Names)}."
                );
}
