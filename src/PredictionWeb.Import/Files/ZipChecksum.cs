using System.IO.Compression;
using System.IO.Hashing;

namespace PredictionWeb.Import;

/// <summary>
/// Checks what <see cref="ZipArchive"/> does not: a damaged entry can unpack to other digits without an error.
/// </summary>
internal static class ZipChecksum
{
    public static void Verify(IEnumerable<ZipArchiveEntry> entries)
    {
        foreach (var entry in entries)
        {
            Verify(entry);
        }
    }

    private static void Verify(ZipArchiveEntry entry)
    {
        using var bytes = entry.Open();
        var checksum = new Crc32();
        checksum.Append(bytes);
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new InvalidDataException("The checksum of an entry is wrong.");
        }
    }
}
