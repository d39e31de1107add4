using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Published;

/// <summary>The calculators that ship with the product.</summary>
internal static class BuiltInCalculators
{
    private static readonly OrderedDictionary<string, Lazy<Calculator>> ByName = new([
        Entry("rotterdam-breast", FromResource),
        Entry("elderly-breast", ElderlyBreast.Create),
        Entry("thai-breast", ThaiBreast.Create),
        Entry("esophageal", Esophageal.Create),
    ]);

    public static IReadOnlyCollection<string> Names => ByName.Keys;

    public static IEnumerable<Calculator> All => ByName.Values.Select(calculator => calculator.Value);

    public static Calculator? Find(string name) => ByName.GetValueOrDefault(name)?.Value;

    private static KeyValuePair<string, Lazy<Calculator>> Entry(string name, Func<string, Calculator> create) =>
        new(name, new Lazy<Calculator>(() => create(name)));

    private static Calculator FromResource(string name)
    {
        using var resource = typeof(BuiltInCalculators).Assembly.GetManifestResourceStream(name + ".json")!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return CalculatorFile.Read(bytes);
    }
}
