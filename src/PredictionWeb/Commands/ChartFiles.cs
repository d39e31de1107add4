namespace PredictionWeb.Commands;

/// <summary>Writes the figures of <c>--charts</c>.</summary>
internal static class ChartFiles
{
    /// <summary>Writes each figure as SVG and PNG. Nothing is drawn if <paramref name="folder"/> is null.</summary>
    public static void Write(string? folder, IEnumerable<NamedChart> figures, Terminal terminal)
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
        var usedNames = new HashSet<string>();
        foreach (var (prefix, chart) in figures)
        {
            var name = ReserveName(Slug.Of($"{prefix} {chart.Title}"), usedNames);
            var path = Path.Combine(folder, name);
            OutputFiles.Write(path + ".svg", chart.Svg());
            OutputFiles.Write(path + ".png", chart.Png());
        }

        terminal.ErrorLine($"Wrote {Prose.Count(usedNames.Count, "figure")} to {folder}.");
    }

    private static string ReserveName(string stem, HashSet<string> usedNames)
    {
        var name = stem;
        for (var copy = 2; usedNames.Contains(name); copy++)
        {
            name = $"{stem}-{copy}";
        }

        usedNames.Add(name);
        return name;
    }
}
