using System.Text.Json.Nodes;
using PredictionWeb.Commands;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.TreatmentEffect;
using PredictionWeb.Fitting.TwoTimeScales;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Benchmarks;

/// <summary>Each fit beside its peer in R, reading excluded on both sides; then the whole command, and the bootstrap.</summary>
internal sealed class FitComparison(Registry registry)
{
    private const int Repeats = 9;

    public async Task RunAsync()
    {
        var data = await registry.TiedAsync();
        var recipe = InputFiles.Recipe(Registry.Recipe);
        var study = InProcess.StudyOf(data, recipe);
        var command = await Run.OfProductAsync(
            5,
            "fit",
            "--data",
            data,
            "--recipe",
            Registry.Recipe,
            "--out",
            Registry.Artifact("registry.json"),
            "--json"
        );
        var timeLost = recipe.Models[0];
        var dynamic = recipe.Models[1];
        var spline = (RoystonParmarOptions)recipe.Models[2];
        var surfaces = (TwoTimeScalesOptions)recipe.Models[3];
        ModelFit Fit(ModelOptions options) => CalculatorFitter.FitModel(study, options, FitContext.Default);
        Inference.Calculators.Coefficient Age(ModelOptions options) =>
            Fit(options).Model.CoefficientTable().First(row => row.Key == "age").Value;

        Console.WriteLine(
            $"| Fit, {registry.Patients:N0} patients | Ours | R | Times faster | Ours, first fit of a process | Checked on | Ours | R |\n| --- | --- | --- | --- | --- | --- | --- | --- |"
        );
        async Task<double> Row(
            string title,
            string peer,
            ModelOptions? model,
            Action ours,
            string check,
            double estimate
        )
        {
            var seconds = InProcess.MedianSeconds(ours, Repeats);
            var theirs = await Peer.RunAsync(peer, data);
            var cold = model is null
                ? ""
                : $"{(double)JsonNode.Parse(command.Output)!["models"]![model.Name]!["seconds"]!:0.000} s";
            Console.WriteLine(
                $"| {title} | {seconds:0.000} s | {theirs.Seconds:0.0#} s, {theirs.Megabytes:N0} MB | {theirs.Seconds / seconds:N1} | {cold} | {check} | {estimate:G6} | {double.Parse(theirs.Output):G6} |"
            );
            return theirs.Seconds;
        }

        Task<double> ModelRow(string title, string peer, ModelOptions model, string check, double estimate) =>
            Row(title, peer, model, () => Fit(model), check, estimate);
        var aged65 = new Patient(study.Cohort.Covariates, [65, .. new double[study.Cohort.Covariates.Length - 1]]);
        double[] peers =
        [
            await ModelRow("Dynamic RMTL", "rmtl", timeLost, "SE of age", Age(timeLost).Se!.Value),
            await ModelRow("Landmark", "landmark", dynamic, "SE of age", Age(dynamic).Se!.Value),
            await ModelRow("Royston-Parmar", "weibull", spline, "Age at df 1", Age(spline with { Df = 1 }).Estimate),
            await ModelRow(
                "Two time scales",
                "surfaces",
                surfaces,
                "Hazard at 65, year 5",
                Fit(surfaces).Model.Predict(aged65, [5], [])["hazard.cancer"].Estimate[0]
            ),
        ];
        await Row(
            "Adjusted RMTL",
            "effect",
            null,
            () => Band(study),
            "Difference at year 10",
            Band(study).Estimate[^1]
        );

        Console.WriteLine(
            $"\nThe whole `fit` command: {command.Seconds:0.00} s and {command.Megabytes:0} MB, {peers.Sum() / command.Seconds:0} times faster than the four peers' {peers.Sum():0} s."
        );
        var bootstrap = InProcess.MedianSeconds(() => Fit(surfaces with { Bootstrap = 500 }), 3);
        Console.WriteLine(
            $"500 bootstrap refits of both surfaces: {bootstrap:0.00} s, or {bootstrap / peers[^1]:0.0} of mgcv's fits."
        );
    }

    private static Curve Band(Study study)
    {
        var effect = study.Recipe.Effect!;
        var arms = Arms.Of(study.Cohort, study.Recipe.Effect!);
        var propensity = Propensity.Fit(arms, effect.Confounders, FitContext.Default);
        var band = SimultaneousBand.Of(
            arms,
            propensity,
            new(effect.Band!.From!.Value, effect.Band.To!.Value),
            effect.Seed,
            default
        );
        return Contrast.Of(arms, propensity, band.Times).TimeLost.Difference();
    }
}
