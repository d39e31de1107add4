using System.Runtime.InteropServices;

namespace PredictionWeb.Benchmarks;

internal static class Hardware
{
    public static async Task<string> DescribeAsync()
    {
        var processor = File.ReadLines("/proc/cpuinfo")
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            ?.Split(':')[1]
            .Trim();
        var r = await Run.OfAsync(
            "Rscript",
            "-e",
            """
            cat(R.version.string, sapply(c("survival", "mgcv", "mets"), function(name) paste(name, packageVersion(name))), basename(dirname(extSoftVersion()["BLAS"])), sep = ", ")
            """
        );
        return $"{processor}, {Environment.ProcessorCount} cores, {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9:0} GB; {RuntimeInformation.FrameworkDescription}; {r.Output}";
    }
}
