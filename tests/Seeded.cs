using CsCheck;

namespace PredictionWeb.Tests;

/// <summary>Runs property tests that are the same on every run.</summary>
internal static class Seeded
{
    /// <summary>A few places at which to cut a file short, or to drop, add or change a byte.</summary>
    public static Gen<(double Place, int Kind, byte Value)[]> Damage { get; } =
        Gen.Select(
            Gen.Double.Unit,
            Gen.Int[0, 9],
            Gen.OneOf<byte>(Gen.Byte, Gen.OneOf("\"\",;\t\r\n\\#=. 09<>"u8.ToArray()))
        ).Array[1, 6];

    // Sample() seeds only its first case; drawing from one generator makes every run the same.
    public static IEnumerable<T> Cases<T>(Gen<T> generator, ulong seed, int count)
    {
        var random = new PCG(1, seed);
        return [.. Enumerable.Range(0, count).Select(index => generator.Generate(random, null, out _))];
    }

    public static void ForAll<T>(Gen<T> generator, ulong seed, int cases, Action<T> check)
    {
        foreach (var (index, sample) in Cases(generator, seed, cases).Index())
        {
            if (Record.Exception(() => check(sample)) is { } failure)
            {
                Assert.Fail($"Case {index}, {Check.Print(sample)}: {failure}");
            }
        }
    }

    public static byte[] Damaged(byte[] bytes, (double Place, int Kind, byte Value)[] damage)
    {
        foreach (var (place, kind, value) in damage)
        {
            var at = (int)(place * bytes.Length);
            var next = Math.Min(at + 1, bytes.Length);
            bytes = kind switch
            {
                0 => bytes[..at],
                < 3 => [.. bytes[..at], .. bytes[next..]],
                < 6 => [.. bytes[..at], value, .. bytes[at..]],
                _ => [.. bytes[..at], value, .. bytes[next..]],
            };
        }

        return bytes;
    }
}
