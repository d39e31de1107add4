using System.IO.Compression;
using System.Text.Json.Nodes;

namespace PredictionWeb.Tests.Hosting;

/// <summary>The files that one released format is kept in, with the answers that they gave.</summary>
internal sealed class FormatFixtures(int format)
{
    public JsonNode Expected => JsonNode.Parse(File.ReadAllText(PathOf("expected.json")))!;

    public string PathOf(string name) => Repository.PathOf($"tests/PredictionWeb.Tests/Hosting/Format{format}/{name}");

    /// <summary>Returns the path of the unpacked file.</summary>
    public string Unpack(string name, Scratch scratch)
    {
        using var packed = new GZipStream(File.OpenRead(PathOf(name + ".gz")), CompressionMode.Decompress);
        using var file = File.Create(scratch.PathOf(name));
        packed.CopyTo(file);
        return file.Name;
    }
}
