using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Inference.Predictions;

public sealed record Prediction(
    string Calculator,
    int Version,
    Dictionary<string, ModelPrediction> Models,
    IReadOnlyList<Notice> Notices
)
{
    /// <summary>The models that answered. A model that reads an onset answers only a request that gives it.</summary>
    public IEnumerable<Model> AnsweringModels(Calculator calculator) =>
        calculator.Models.Where(model => Models.ContainsKey(model.Name));
}
