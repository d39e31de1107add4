using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.DynamicRmtl;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;
using PredictionWeb.Fitting.TwoTimeScales;
using PredictionWeb.Inference.DynamicRmtl;

namespace PredictionWeb.Admin.Methods;

/// <summary>A method as the admin is offered it: by the question that it answers. <c>Usual</c> gives its default model, or null if the recipe cannot have one.</summary>
public sealed record MethodChoice(Type Options, string Question, string Method, Func<Recipe, ModelOptions?> Usual)
{
    public static IReadOnlyList<MethodChoice> All { get; } =
    [
        new(
            typeof(RoystonParmarOptions),
            "Survival over time",
            "Royston-Parmar spline model",
            recipe => new RoystonParmarOptions
            {
                Name = "survival",
                Covariates = NamesOf(recipe),
                ByCause = recipe.Outcome.Causes.Length > 1,
            }
        ),
        new(
            typeof(DynamicRmtlOptions),
            "How much life the disease costs",
            "Dynamic restricted mean time lost",
            recipe => new DynamicRmtlOptions
            {
                Name = "timeLost",
                Covariates = NamesOf(recipe),
                Cause = recipe.Outcome.Causes.FirstOrDefault()?.Name,
                Link = RmtlLink.Log,
            }
        ),
        new(
            typeof(LandmarkOptions),
            "How the outlook changes with each year survived",
            "Landmark supermodel",
            recipe => new LandmarkOptions { Name = "dynamic", Covariates = NamesOf(recipe) }
        ),
        new(
            typeof(TwoTimeScalesOptions),
            "How risk depends on age and time",
            "Hazard surfaces over two time scales",
            recipe =>
                AgeOf(recipe) is { } age
                    ? new TwoTimeScalesOptions
                    {
                        Name = "incidence",
                        Age = age,
                        Covariates = [.. NamesOf(recipe).Where(name => name != age)],
                    }
                    : null
        ),
    ];

    public static MethodChoice Of(ModelOptions model) => All.First(choice => choice.Options == model.GetType());

    /// <summary>Every method that the covariates allow, cross-validated.</summary>
    public static Recipe Proposed(Recipe recipe) =>
        recipe with
        {
            Models = [.. All.Select(choice => choice.Usual(recipe)).OfType<ModelOptions>()],
            Validation = new(),
        };

    public Recipe AddTo(Recipe recipe)
    {
        var model = Usual(recipe) ?? new TwoTimeScalesOptions { Name = "incidence", Covariates = NamesOf(recipe) };
        return recipe with
        {
            Models =
            [
                .. recipe.Models,
                model with
                {
                    Name = RecipeEdits.Unused(model.Name, recipe.Models.Select(other => other.Name)),
                },
            ],
        };
    }

    private static string[] NamesOf(Recipe recipe) => [.. recipe.Covariates.Select(covariate => covariate.Name)];

    private static string? AgeOf(Recipe recipe) =>
        recipe
            .Covariates.FirstOrDefault(own =>
                own.Type == CovariateType.Number && own.Unit is null or "years" && ColumnName.Has(own.Name, "age âge")
            )
            ?.Name;
}
