namespace PredictionWeb.Fitting.Numerics;

/// <summary>Adds one block of at most <see cref="Blocks.Size"/> rows to a running sum.</summary>
public delegate void BlockSum(int from, int count, double[] sum);

/// <summary>
/// Work over many patients, in blocks that fit the processor's cache. How the patients are divided depends only on
/// their number, and the parts are added in order, so the result is the same on any number of threads.
/// </summary>
internal static class Blocks
{
    public const int Size = 256;

    private const int SmallestPart = 32 * Size;
    private const int MostParts = 16;

    /// <summary><paramref name="worker"/> is called once for each part, and may allocate that part's buffers.</summary>
    public static double[] Sum(int rows, int length, Func<BlockSum> worker)
    {
        var parts = Math.Clamp(rows / SmallestPart, 1, MostParts);
        var blocks = (rows + Size - 1) / Size;

        double[] SumPart(int part)
        {
            var sum = new double[length];
            var addBlock = worker();
            var firstBlock = blocks * part / parts;
            var endBlock = blocks * (part + 1) / parts;
            for (var block = firstBlock; block < endBlock; block++)
            {
                var from = block * Size;
                addBlock(from, Math.Min(Size, rows - from), sum);
            }

            return sum;
        }

        var sums = Cores.Map(parts, SumPart);
        var total = sums[0];
        foreach (var sum in sums.Skip(1))
        {
            Vectors.Add(total, 1, sum);
        }

        return total;
    }
}
