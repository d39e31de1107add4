namespace PredictionWeb.Benchmarks;

/// <summary>The fit command on a file with five rows for each patient, at two sizes.</summary>
internal static class RepeatedRows
{
    private const int RowsPerPatient = 5;

    public static async Task RunAsync(Registry registry)
    {
        var recipe = Registry.RecipeWith("repeats", keys => keys["patient"] = "id");
        Console.WriteLine("| Rows | Patients | `fit` with `patient` |\n| --- | --- | --- |");
        foreach (var rows in new[] { registry.Patients, 10 * registry.Patients })
        {
            var patients = rows / RowsPerPatient;
            var run = await Run.OfFitAsync(3, await UpdatedLandmarks.WithVisitsAsync(new(patients)), recipe);
            Console.WriteLine($"| {patients * RowsPerPatient:N0} | {patients:N0} | {run.Cost} |");
        }
    }
}
