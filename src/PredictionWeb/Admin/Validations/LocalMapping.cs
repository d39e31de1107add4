using System.Text.Json;
using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Validations;

/// <summary>
/// A cohort that is being mapped to an existing calculator. Each outcome has a mapping, and the first of them also
/// holds the covariates.
/// </summary>
public sealed class LocalMapping
{
    /// <summary>Starts from the parts of the earlier recipe, or else of the calculator's, that suit the file.</summary>
    public LocalMapping(Calculator calculator, CohortMapping loaded, Recipe? earlier)
    {
        var proposed = loaded.Recipe;
        var known = earlier ?? (calculator.Recipe is { } json ? Recipe.Read(json) : null);
        bool AreInFile(IEnumerable<string> columns) => columns.All(column => loaded.Profile(column) is not null);

        var declared = (known?.Covariates ?? []).Concat(proposed.Covariates);
        var available = declared.Where(covariate => AreInFile([covariate.Column ?? covariate.Name])).ToList();
        var covariates = calculator
            .Covariates.Select(covariate => Locate(covariate, available))
            .OfType<CovariateRecipe>()
            .ToArray();
        var knownOutcomes = known?.Outcomes().Where(outcome => AreInFile(outcome.Columns())).ToList() ?? [];
        var knownExclusion = known?.Exclude is { } rule && AreInFile(rule.Columns()) ? rule : null;

        var modelGroups = ModelsByOutcome(calculator);
        foreach (var models in modelGroups)
        {
            var mapping = Outcomes.Count == 0 ? loaded : new(loaded.Cohort, loaded.Table);
            var outcome = new OutcomeMapping(models, mapping);
            var found = knownOutcomes.Find(recipe => modelGroups.Count == 1 || outcome.HasSameCausesAs(recipe));

            // The proposal cannot know which of the calculator's events the file records, so the admin chooses them.
            var start = new Recipe
            {
                Outcome = found ?? proposed.Outcome with { Causes = [] },
                Covariates = covariates,
                Exclude = found is null ? null : knownExclusion,
            };
            mapping.Target = calculator with { Models = models };
            mapping.Replace(start);
            outcome.IsRecorded = found is not null;
            Outcomes.Add(outcome);
        }

        if (!Outcomes.Exists(outcome => outcome.IsRecorded))
        {
            Outcomes[0].IsRecorded = true;
        }
    }

    public List<OutcomeMapping> Outcomes { get; } = [];

    public CohortMapping Covariates => Outcomes[0].Mapping;

    /// <summary>The recipe, ready to run; or a refusal that says what it lacks.</summary>
    public Recipe Checked()
    {
        var recorded = Outcomes.FindAll(outcome => outcome.IsRecorded);
        if (recorded.Count == 0)
        {
            throw new RefusalException("Select at least one outcome that the file records.");
        }

        var recipes = recorded.ConvertAll(CompleteRecipeOf);
        var recipe = new Recipe
        {
            Outcome = recipes[0].Outcome,
            Exclude = SharedExclusion(recipes),
            Covariates = Covariates.Recipe.Covariates,
            Models = [.. recorded.Skip(1).SelectMany(OutcomeEntries)],
        };
        return RecipeCheck.Checked(recipe);
    }

    private static List<Model[]> ModelsByOutcome(Calculator calculator)
    {
        string FirstWithSameOutcome(Model model) =>
            calculator.Models.First(other => other.Outcome.SameAs(model.Outcome)).Name;
        return [.. calculator.Models.GroupBy(FirstWithSameOutcome).Select(models => models.ToArray())];
    }

    private static CovariateRecipe? Locate(Covariate covariate, List<CovariateRecipe> available)
    {
        var found = available.Find(other => Prose.SameName(other.Name, covariate.Name) && other.Type == covariate.Type);
        if (found is null)
        {
            return null;
        }

        return new()
        {
            Name = covariate.Name,
            Type = covariate.Type,
            Column = found.Column,
            Missing = found.Missing,
            Recode = found.RecodeWithin(covariate.Levels ?? []),
        };
    }

    /// <summary>Entries that only give each model its outcome. Their method is not used.</summary>
    private static IEnumerable<ModelOptions> OutcomeEntries(OutcomeMapping outcome)
    {
        var recipe = outcome.Mapping.Recipe;
        var entry = MethodList.Survival.DefaultOptions(recipe) with { Covariates = [], Outcome = recipe.Outcome };
        return outcome.Models.Select(model => entry with { Name = model.Name });
    }

    private static Rule? SharedExclusion(List<Recipe> recipes)
    {
        var rules = recipes.Select(recipe => recipe.Exclude).Where(rule => rule is not null).ToList();
        if (rules.DistinctBy(rule => JsonSerializer.Serialize(rule)).Count() > 1)
        {
            throw new RefusalException(
                "Rows can be excluded by the status of one outcome only. "
                    + "Give the other outcome's values a meaning, or remove those rows from the file."
            );
        }

        return rules.FirstOrDefault();
    }

    private Recipe CompleteRecipeOf(OutcomeMapping outcome)
    {
        var hasSeveralOutcomes = Outcomes.Count > 1;
        if (outcome.Mapping.MissingChoice() is { } request)
        {
            throw new RefusalException(hasSeveralOutcomes ? $"For {outcome.Label}: {request}" : request);
        }

        var recipe = outcome.Mapping.Recipe;
        if (hasSeveralOutcomes && !outcome.HasSameCausesAs(recipe.Outcome))
        {
            throw new RefusalException(
                $"Choose which status values mean {outcome.Label}. Do not add another kind of event to this outcome."
            );
        }

        return recipe;
    }
}
