using PredictionWeb.Benchmarks;

// Usage: [PART ...] [PATIENTS]. Prints a Markdown table for each part; by default all parts, at the size of Carollo et al.'s cohort.
var registry = new Registry(
    args.Select(word => int.TryParse(word, out var patients) ? patients : 0)
        .FirstOrDefault(patients => patients > 0, 202_242)
);
var parts = new Dictionary<string, Func<Task>>
{
    ["fits"] = () => new FitComparison(registry).RunAsync(),
    ["scaling"] = () => Scaling.RunAsync(registry),
    ["repeats"] = () => RepeatedRows.RunAsync(registry),
    ["tuning"] = () => TunedFits.RunAsync(registry),
    ["updated"] = () => UpdatedLandmarks.RunAsync(registry),
    ["league"] = League.RunAsync,
    ["prediction"] = () => Task.Run(PredictionBenchmark.Run),
    ["load"] = () => Load.RunAsync(registry),
    ["crowd"] = Crowd.RunAsync,
    ["repaint"] = Repaint.RunAsync,
};
var chosen = args.Where(word => !int.TryParse(word, out _)).ToList();
if (chosen.Except(parts.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no part '{unknown}'. The parts are {string.Join(", ", parts.Keys)}.");
    return 2;
}

Console.WriteLine($"{await Hardware.DescribeAsync()}\n");
foreach (var name in chosen.Count > 0 ? chosen : [.. parts.Keys])
{
    await parts[name]();
    Console.WriteLine();
}

return 0;
