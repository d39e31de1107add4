namespace PredictionWeb.Fitting.Recipes;

/// <summary>Finds what is wrong with a recipe before any data are read.</summary>
internal static class RecipeCheck
{
    public const int MostSplineDf = 10;

    private const int LongestName = 200;

    /// <summary>The recipe with every name spelt as it is declared.</summary>
    public static Recipe Checked(Recipe recipe)
    {
        RecipeScope Scope(string path) => new(path, recipe.Covariates, recipe.Outcome);
        var top = Scope("");
        OutcomeCheck.CheckOutcome(recipe.Outcome, Scope("outcome"));
        OutcomeCheck.CheckRule(recipe.Exclude, top, "exclude");
        CheckVisits(recipe, top);
        recipe.Validation?.Check(Scope("validation"));
        top.RequireDistinct(recipe.Covariates.Select(covariate => covariate.Name), "covariates");
        top.RequireDistinct(recipe.Models.Select(model => model.Name), "models");
        foreach (var (index, covariate) in recipe.Covariates.Index())
        {
            CovariateCheck.Check(covariate, Scope($"covariates[{index}]"));
        }

        var models = recipe.Models.Select((model, index) => CheckedModel(model, recipe, $"models[{index}]"));
        return recipe with { Models = [.. models], Effect = recipe.Effect?.Checked(Scope("effect")) };
    }

    private static ModelOptions CheckedModel(ModelOptions model, Recipe recipe, string path)
    {
        var scope = new RecipeScope(path, recipe.Covariates, model.Outcome ?? recipe.Outcome)
        {
            AllowsOnsets = model.ReadsOnsets,
            DefaultsToFirstCause = recipe.IsTuned,
        };
        CheckName(model.Name, scope, "name");
        var boundExists = model.AtMost is null || recipe.Models.Any(other => other.Name == model.AtMost);
        scope.Require(boundExists, "atMost", "must name another model of the recipe");
        if (model.Outcome is not null)
        {
            OutcomeCheck.CheckOutcome(model.Outcome, new($"{path}.outcome", recipe.Covariates, recipe.Outcome));
        }

        var withDeclaredNames = model with { Covariates = scope.Covariates(model.Covariates, "covariates") };
        CheckOrigins(model, recipe, scope);
        return withDeclaredNames.Checked(scope);
    }

    public static void CheckName(string name, RecipeScope scope, string key)
    {
        var hasValidLength = name.Length is > 0 and <= LongestName;
        var isTrimmed = name == name.Trim();
        var isOneLine = !name.Any(char.IsControl);
        scope.Require(
            hasValidLength && isTrimmed && isOneLine,
            key,
            $"must be 1 to {LongestName} characters on one line, with no space around them"
        );
    }

    /// <summary>A covariate's changes are placed on the model's time scale, so both must count from one date.</summary>
    private static void CheckOrigins(ModelOptions model, Recipe recipe, RecipeScope scope)
    {
        var followUp = (model.Outcome ?? recipe.Outcome).Time;
        foreach (var covariate in model.Covariates.Select(name => scope.Covariate(name, "covariates")))
        {
            var changes = covariate.Updated == true ? recipe.Visits : covariate.Onset?.Time;
            scope.Require(
                changes?.SharesOriginWith(followUp) != false,
                "covariates",
                $"names {Prose.Quote(covariate.Name)}, whose times count from another column than the model's "
                    + "follow-up does. Give both the same 'from'"
            );
        }
    }

    private static void CheckVisits(Recipe recipe, RecipeScope scope)
    {
        OutcomeCheck.CheckTime(recipe.Visits, scope, "visits");
        scope.Require(
            recipe.Visits is null || recipe.Patient is not null,
            "visits",
            "needs 'patient'. Name the column that identifies a patient"
        );
        foreach (var (index, covariate) in recipe.Covariates.Index())
        {
            scope.Require(
                covariate.Updated != true || covariate.Constant is not null || recipe.Visits is not null,
                $"covariates[{index}].updated",
                "needs 'patient' and 'visits', which say whose row it is and when it was measured. Add them"
            );
        }
    }
}
