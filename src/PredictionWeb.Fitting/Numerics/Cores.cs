using System.Runtime.ExceptionServices;

namespace PredictionWeb.Fitting.Numerics;

/// <summary>Runs independent pieces of work in parallel.</summary>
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

    /// <summary>
    /// The results in order. Work inside a piece stays on that piece's thread. If pieces fail, the exception of the
    /// earliest is thrown unwrapped.
    /// </summary>
    public static T[] Map<T>(int count, Func<int, T> piece)
    {
        var threads = Math.Min(Allowed.Value ?? Environment.ProcessorCount, count);
        if (threads <= 1)
        {
            return [.. Enumerable.Range(0, count).Select(piece)];
        }

        var results = new T[count];
        var failures = new ExceptionDispatchInfo?[count];
        var lastTaken = -1;
        var hasFailed = false;

        void TakePieces()
        {
            while (!Volatile.Read(ref hasFailed))
            {
                var index = Interlocked.Increment(ref lastTaken);
                if (index >= count)
                {
                    return;
                }

                try
                {
                    results[index] = piece(index);
                }
                catch (Exception error)
                {
                    failures[index] = ExceptionDispatchInfo.Capture(error);
                    Volatile.Write(ref hasFailed, true);
                }
            }
        }

        Using(1, () => Parallel.For(0, threads, _ => TakePieces()));
        var earliestFailure = Array.Find(failures, failure => failure is not null);
        earliestFailure?.Throw();
        return results;
    }
}
