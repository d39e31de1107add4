using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Commands;

/// <summary>Opens the files that a command names, and refuses plainly what cannot be opened.</summary>
internal static class InputFiles
{
    private const int MaxJsonMegabytes = 256;
    private const int MaxJsonBytes = MaxJsonMegabytes << 20;
    private const int BufferBytes = 1 << 16;

    public static FileStream Open(string path)
    {
        try
        {
            return new(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite,
                BufferBytes,
                FileOptions.SequentialScan
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusalException(WhyNotOpened(path));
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
            var maxBytes = (int)Math.Min(limits.Import.MaxBytes, Array.MaxLength);
            var copy = BoundedCopy.ReadAsync(file, maxBytes, CancellationToken.None).GetAwaiter().GetResult();
            return copy ?? throw limits.Import.TooManyBytes();
        }
    }

    public static byte[] Json(string path)
    {
        using var file = Open(path);
        using var copy = BoundedCopy.ReadAsync(file, MaxJsonBytes, CancellationToken.None).GetAwaiter().GetResult();
        if (copy is null)
        {
            throw new RefusalException(
                $"{Prose.Quote(path)} is over {MaxJsonMegabytes} MB, too large for a recipe, request or calculator. "
                    + "Check that it is the right file."
            );
        }

        return copy.ToArray();
    }

    public static Recipe Recipe(string path) => Fitting.Recipes.Recipe.Read(Json(path));

    /// <summary>Keeps only the <paramref name="wanted"/> columns, or all if that is null.</summary>
    public static Table Table(
        string path,
        IReadOnlyCollection<string>? wanted,
        Limits limits,
        CancellationToken cancellation,
        string? dictionaryPath = null
    )
    {
        using var file = Rewindable(path, limits);
        return Import.Table.Read(file, Dictionary(path, dictionaryPath), wanted, limits.Import, cancellation);
    }

    /// <summary>The dictionary that was named, or else one beside the table; otherwise null.</summary>
    public static DictionaryFile? Dictionary(string tablePath, string? dictionaryPath)
    {
        var path = dictionaryPath ?? DictionaryBeside(tablePath);
        if (path is null)
        {
            return null;
        }

        using var file = Open(path);
        var name = Path.GetFileName(path);
        return dictionaryPath is null ? DictionaryFile.TryRead(name, file) : DictionaryFile.Read(name, file);
    }

    /// <summary>Without a recipe, a cohort is read like the one that the calculator was fitted to.</summary>
    public static ColumnMapping Mapping(Calculator calculator, string? recipePath) =>
        new(calculator, recipePath is null ? null : Recipe(recipePath));

    public static Calculator Calculator(string fileOrName)
    {
        if (File.Exists(fileOrName))
        {
            return CalculatorFile.Read(Json(fileOrName));
        }

        if (BuiltInCalculators.Find(fileOrName) is { } builtIn)
        {
            return builtIn;
        }

        var suggestion = Prose.Suggestion(fileOrName, BuiltInCalculators.Names);
        throw new RefusalException(
            $"There is no calculator file {Prose.Quote(fileOrName)}.{suggestion} "
                + $"The built-in calculators are {Prose.List(BuiltInCalculators.Names)}."
        );
    }

    private static string? DictionaryBeside(string tablePath)
    {
        var isCompressed = tablePath.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        var stem = Path.ChangeExtension(tablePath, extension: null);
        string[] stems = isCompressed ? [stem, Path.ChangeExtension(stem, extension: null)] : [stem];
        return stems.Select(name => name + DictionaryFile.Extension).FirstOrDefault(File.Exists);
    }

    private static string WhyNotOpened(string path)
    {
        if (Directory.Exists(path))
        {
            return $"{Prose.Quote(path)} is a folder. Name a file in it.";
        }

        return File.Exists(path)
            ? $"{Prose.Quote(path)} cannot be opened. Close it in other programs, and check its permissions."
            : $"There is no file {Prose.Quote(path)}. Check its name and the working directory.";
    }
}
