namespace PredictionWeb.Benchmarks;

/// <summary>Whole commands on the registry and on one ten times its size.</summary>
internal static class Scaling
{
    public static async Task RunAsync(Registry registry)
    {
        var large = new Registry(10 * registry.Patients);
        Console.WriteLine(
            $"| Command | Follow-up | {registry.Patients:N0} patients | {large.Patients:N0} patients | Time grows | Memory grows |\n| --- | --- | --- | --- | --- | --- |"
        );
        foreach (
            var (times, small, big) in new[]
            {
                ("whole months", await registry.TiedAsync(), await large.TiedAsync()),
                ("all distinct", await registry.DistinctAsync(), await large.DistinctAsync()),
            }
        )
        {
            foreach (
                var command in new Func<string, string[]>[]
                {
                    data => ["inspect", data],
                    data =>
                        [
                            "fit",
                            "--data",
                            data,
                            "--recipe",
                            Registry.Recipe,
                            "--out",
                            Registry.Artifact("registry.json"),
                        ],
                    data => ["effect", "--data", data, "--recipe", Registry.Recipe],
                }
            )
            {
                var one = await Run.OfProductAsync(3, command(small));
                var ten = await Run.OfProductAsync(3, command(big));
                Console.WriteLine(
                    $"| `{command("")[0]}` | {times} | {one.Seconds:0.0} s, {one.Megabytes:N0} MB | {ten.Seconds:0.0} s, {ten.Megabytes:N0} MB "
                        + $"| {ten.Seconds / one.Seconds:0.0} | {ten.Megabytes / one.Megabytes:0.0} |"
                );
            }
        }
    }
}
