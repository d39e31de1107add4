using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Published;

/// <summary>The calculators that ship with the product.</summary>
internal static class BuiltInCalculators
{
    private static readonly OrderedDictionary<string, Lazy<Calculator>> ByName = new(
        new (string Name, Func<string, Calculator> Create)[]
        {
            ("rotterdam-breast", FromResource),
            ("elderly-breast", ElderlyBreast.Create),
            ("thai-breast", ThaiBreast.Create),
            ("esophageal", Esophageal.Create),
        }.Select(entry => KeyValuePair.Create(entry.Name, new Lazy<Calculator>(() => entry.Create(entry.Name))))
    );

    public static IReadOnlyCollection<string> Names => ByName.Keys;

    public static IEnumerable<Calculator> All => ByName.Values.Select(calculator => calculator.Value);

    public static Calculator? Find(string name) => ByName.GetValueOrDefault(name)?.Value;

    private static Calculator FromResource(string name)
    {
        using var resource = typeof(BuiltInCalculators).Assembly.GetManifestResourceStream(name + ".json")!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return CalculatorFile.Read(bytes);
    }
}
