using System.Runtime.ExceptionServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>Adds the rows from <paramref name="from"/> on, at most <see cref="Blocks.Size"/> of them, to a running sum.</summary>
public delegate void BlockSum(int from, int count, double[] sum);

/// <summary>
/// Work over many patients, in blocks that fit the processor's cache. How the patients are divided depends only on their
/// number, and the parts are added in order, so the result is the same on any number of threads.
/// </summary>
internal static class Blocks
{
    public const int Size = 256;

    private const int SmallestPart = 32 * Size;
    private const int MostParts = 16;

    /// <summary><paramref name="worker"/> is called once for each part, and may give that part buffers of its own.</summary>
    public static double[] Sum(int rows, int length, Func<BlockSum> worker)
    {
        var parts = Math.Clamp(rows / SmallestPart, 1, MostParts);
        var blocks = (rows + Size - 1) / Size;
        var sums = Cores.Map(parts, part =>
        {
            var (sum, add) = (new double[length], worker());
            for (var block = blocks * part / parts; block < blocks * (part + 1) / parts; block++)
            {
                add(block * Size, Math.Min(Size, rows - block * Size), sum);
            }

            return sum;
        });
        foreach (var sum in sums.Skip(1))
        {
            Vectors.Add(sums[0], 1, sum);
        }

        return sums[0];
    }
}

/// <summary>Runs independent pieces of work side by side.</summary>
internal static class Cores
{
    private static readonly AsyncLocal<int?> Allowed = new();

    /// <summary>Does the work on at most so many threads. A server uses this to keep a core for predictions.</summary>
    public static T Using<T>(int threads, Func<T> work)
    {
        var outer = Allowed.Value;
        Allowed.Value = Math.Max(threads, 1);
        try
        {
            return work();
        }
        finally
        {
            Allowed.Value = outer;
        }
    }

    /// <summary>The results in order. Work inside a piece stays on that piece's thread, and the earliest piece's failure is thrown as it is.</summary>
    public static T[] Map<T>(int count, Func<int, T> piece)
    {
        var threads = Math.Min(Allowed.Value ?? Environment.ProcessorCount, count);
        if (threads <= 1)
        {
            return [.. Enumerable.Range(0, count).Select(piece)];
        }

        var (results, failures, next, failed) = (new T[count], new ExceptionDispatchInfo?[count], -1, false);
        Using(1, () => Parallel.For(0, threads, _ =>
            {
                while (!Volatile.Read(ref failed) && Interlocked.Increment(ref next) is var index && index < count)
                {
                    try
                    {
                        results[index] = piece(index);
                    }
                    catch (Exception error)
                    {
                        failures[index] = ExceptionDispatchInfo.Capture(error);
                        Volatile.Write(ref failed, true);
                    }
                }
            }));
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;
    }
}
