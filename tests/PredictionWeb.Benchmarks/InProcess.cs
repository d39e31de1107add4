using System.Diagnostics;
using PredictionWeb.Commands;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Services;

namespace PredictionWeb.Benchmarks;

/// <summary>Work that is timed inside this process, without start-up and reading.</summary>
internal static class InProcess
{
    public static Table TableOf(string data, Recipe recipe) =>
        InputFiles.Table(data, recipe.Columns(), Limits.FromEnvironment(), default);

    public static Study StudyOf(string data, Recipe recipe) => Study.Read(TableOf(data, recipe), recipe);

    public static double MedianSeconds(Action work, int repeats)
    {
        var seconds = new double[repeats];
        for (var repeat = 0; repeat < repeats; repeat++)
        {
            var clock = Stopwatch.StartNew();
            work();
            seconds[repeat] = clock.Elapsed.TotalSeconds;
        }

        return seconds.Order().ElementAt(repeats / 2);
    }
}
