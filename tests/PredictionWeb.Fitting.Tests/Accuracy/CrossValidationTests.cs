using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Tests.Methods;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Tests.Judging;

public class CrossValidationTests
{
    private const string Selecting = """
        {"name": "m", "method": "landmark", "covariates": ["age", "arm"], "window": 3, "landmarks": [0, 1, 2, 3],
         "selection": "backward"}
        """;

    private static readonly MadeCohort Made = MadeCohort.Random(5, 500, months: false);

    [Fact]
    public void Nothing_is_validated_unless_the_recipe_asks() =>
        Assert.Null(Made.Fit(Selecting).Calculator.Validations);

    [Fact]
    public void Every_method_gets_its_measures_with_intervals_and_they_survive_the_file()
    {
        var calculator = CalculatorFile.Read(
            CalculatorFile.Write(Fit(Made, Asking(MadeCohort.AllMethods, new() { Folds = 3, Times = [2, 4] })))
        );
        Assert.Equal(
            [ValidationKind.Apparent, ValidationKind.Internal],
            calculator.Validations!.Select(report => report.Kind)
        );
        var models = calculator.Validations![1].Models;
        Accuracy[] risks =
        [
            models["dynamic"]["dynamicSurvival"],
            models["hazard"]["survival"],
            models["odds"]["cif.other"],
            models["surfaces"]["cif.cancer"],
        ];
        Accuracy[] times = [models["lost"]["rmtl.cancer"], models["hazard"]["rmst"], models["surfaces"]["rmtl.other"]];
        Assert.All(
            risks
                .SelectMany(atTime =>
                    new[] { atTime.ObservedOverExpected, atTime.Auc, atTime.CIndex, atTime.Brier, atTime.ScaledBrier }
                )
                .Concat(times.SelectMany(atTime => new[] { atTime.CIndex, atTime.PredictionError })),
            curve =>
                Assert.True(
                    curve is { Times: [2, 4] }
                        && curve.Lower![1] < curve.Estimate[1]
                        && curve.Estimate[1] < curve.Upper![1]
                )
        );
        Assert.All(risks, atTime => Assert.Equal((2, 2), (atTime.Calibration!.Length, atTime.Decision!.Length)));
        var shrinkage = risks[0].Shrinkage!;
        Assert.Equal(
            (6, (shrinkage.ChiSquared - 6) / shrinkage.ChiSquared),
            (shrinkage.Df, shrinkage.Estimate),
            (a, b) => a.Item1 == b.Item1 && Math.Abs(a.Item2 - b.Item2) < 1e-12
        );
    }

    [Fact]
    public void The_seed_alone_decides_the_result_whatever_the_order_of_the_rows()
    {
        static double Brier(MadeCohort cohort, int seed) =>
            Fit(cohort, Asking(Selecting, new() { Seed = seed, Times = [1] }))
                .Validations![1]
                .Models["m"]["dynamicSurvival"]
                .Brier!.Estimate[0];
        Assert.Equal(Brier(Made, 7), Brier(new([.. Made.Rows.Reverse()]), 7));
        Assert.NotEqual(Brier(Made, 7), Brier(Made, 8));
    }

    [Fact]
    public void The_folds_share_out_each_cause_evenly()
    {
        var cohort = Made.Cohort();
        var fold = CrossValidation.Folds(cohort, 5, seed: 1);
        Assert.All(cohort.Row.Zip(cohort.Cause).GroupBy(row => row.Second, row => fold[row.First]), cause =>
            Assert.All(cause.CountBy(foldNumber => foldNumber), count =>
                Assert.InRange(count.Value, cause.Count() / 5.0 - 2, cause.Count() / 5.0 + 2)
            )
        );
    }

    [Theory]
    [InlineData(Selecting, "dynamicSurvival", null, 5)]
    [InlineData(
        """
            {"name": "m", "method": "dynamicRmtl", "cause": "cancer", "covariates": ["age", "arm"],
             "horizons": [1, 2, 4, 6], "selection": "backward"}
            """,
        "rmtl.cancer",
        null,
        4
    )]
    [InlineData("""{"name": "m", "method": "roystonParmar", "covariates": ["age", "arm"]}""", "survival", 4, 4)]
    public void Each_patient_is_predicted_by_a_whole_fit_of_the_other_folds_selection_and_knots_included(
        string model,
        string curve,
        int? spline,
        int seed
    )
    {
        var made = MadeCohort.Random(seed, 500, months: false);
        var recipe = Asking(model, new() { Folds = 4, Times = [2] });
        recipe = recipe with { Covariates = [recipe.Covariates[0] with { Spline = spline }, recipe.Covariates[1]] };
        var fold = CrossValidation.Folds(
            Study.Read(Inputs.TableOf(made.Csv()), recipe).Cohort,
            4,
            SeededRandom.DefaultSeed
        );
        var apart = Enumerable
            .Range(0, 4)
            .Select(left =>
                Fit(new([.. made.Rows.Where((_, row) => fold[row] != left)]), recipe with { Validation = null })
            )
            .ToList();
        var predicted = made
            .Rows.Index()
            .Where(row => curve != "dynamicSurvival" || row.Item.Years > 2)
            .Average(row =>
                Predictor
                    .Predict(
                        apart[fold[row.Index]],
                        MadeCohort.Patient(apart[fold[row.Index]], row.Item.Age, row.Item.Arm),
                        [2]
                    )
                    .Models["m"]
                    .Curves[curve]
                    .Estimate[0]
            );

        Assert.Equal(
            curve == "rmtl.cancer" ? predicted : 1 - predicted,
            Fit(made, recipe).Validations![1].Models["m"][curve].Expected!.Estimate[0],
            1e-9
        );
        Assert.True(
            apart
                .DistinctBy(foldCalculator =>
                    string.Join(' ', foldCalculator.Models[0].CoefficientTable().Select(row => row.Key))
                    + string.Join(' ', foldCalculator.Covariates[0].Knots ?? [])
                )
                .Count() > 1,
            "The folds must differ in their terms or knots, or this shows nothing."
        );
    }

    [Fact]
    public void Terms_selected_from_noise_look_good_only_on_their_own_patients()
    {
        var random = new SeededRandom(1);
        var names = Enumerable.Range(1, 25).Select(k => $"x{k}").ToArray();
        var csv = Inputs.Csv(
            "time,cause," + string.Join(',', names),
            MadeCohort
                .Random(2, 300)
                .Rows.Select(row => (object[])[row.Years, row.Cause, .. names.Select(_ => (object)random.Next(100))])
        );
        var recipe = Asking(
            """
            {"name": "m", "method": "dynamicRmtl", "cause": "cancer", "horizons": [6], "degree": 0,
             "selection": "backward"}
            """,
            new() { Folds = 10, Times = [6] }
        );
        recipe = recipe with
        {
            Covariates = [.. names.Select(name => new CovariateRecipe { Name = name, Type = CovariateType.Number })],
            Models = [recipe.Models[0] with { Covariates = names }],
        };
        var indexes = CalculatorFitter
            .Fit(Inputs.TableOf(csv), recipe, "noise", FitContext.Default)
            .Calculator.Validations!.Select(report => report.Models["m"]["rmtl.cancer"].CIndex!)
            .ToList();
        Assert.True(
            indexes[0].Lower![0] > 0.5 && indexes[1].Lower![0] < 0.5,
            $"Apparent {indexes[0].Estimate[0]}, cross-validated {indexes[1].Estimate[0]}"
        );
    }

    [Fact]
    public void A_fold_that_cannot_be_fitted_costs_the_cross_validation_and_not_the_fit()
    {
        var only = Made.Rows.First(row => row.Cause == 1 && row.Years > 4);
        var calculator = Fit(
            new([.. Made.Rows.Select(row => row with { Arm = row == only ? 1 : 0 })]),
            Asking("""{"name": "m", "method": "roystonParmar", "covariates": ["arm"], "df": 1}""", new())
        );
        Assert.Equal((1, 0), (calculator.Validations![0].Models.Count, calculator.Validations[1].Models.Count));
        Assert.Contains("'arm'", calculator.Validations[1].Notices.Said(Notice.NotValidated));
    }

    private static Recipe Asking(string models, ValidationOptions options) =>
        Made.Study(models).Recipe with
        {
            Validation = options,
        };

    private static Calculator Fit(MadeCohort cohort, Recipe recipe) =>
        CalculatorFitter.Fit(Inputs.TableOf(cohort.Csv()), recipe, "made", FitContext.Default).Calculator;
}
