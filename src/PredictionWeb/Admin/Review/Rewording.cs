using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Admin.Review;

/// <summary>Corrects the words of a calculator. Its names, levels and numbers stay as they are.</summary>
internal static class Rewording
{
    /// <summary>The title and the descriptive texts, under the names that the forms give them.</summary>
    public static (string What, string? Value)[] Texts(Calculator calculator)
    {
        var about = calculator.About;
        return
        [
            ("Title", calculator.Title),
            ("Target population", about.Population),
            ("Short description of the cohort", about.Cohort),
            ("The patients are called", about.Patients),
            ("Follow-up starts at", about.Origin),
            ("Description", about.Description),
            ("Caution", about.Caution),
            ("Limitations", string.Join(" ", about.Limits)),
            ("Source", about.Citation),
        ];
    }

    /// <summary>The original with the words of <paramref name="edited"/>, in its recipe and its verdict too.</summary>
    public static Calculator Correct(Calculator original, Calculator edited)
    {
        var corrected = original with
        {
            Title = edited.Title,
            About = edited.About,
            Covariates = [.. original.Covariates.Zip(edited.Covariates, WithWordsOf)],
            Models = [.. original.Models.Zip(edited.Models, (model, other) => model with { Outcome = other.Outcome })],
        };
        if (CalculatorFile.Write(corrected).SequenceEqual(CalculatorFile.Write(original)))
        {
            throw new RefusalException("No words were changed, so there is nothing to save.");
        }

        return corrected with
        {
            Recipe = original.Recipe is { } json ? WithWordsOf(Recipe.Read(json), corrected).ToJson() : null,
            Verdict = original.Verdict?.WithWordingOf(corrected),
        };
    }

    /// <summary>The recipe from which a fit would get the calculator's words.</summary>
    public static Recipe WithWordsOf(Recipe recipe, Calculator calculator)
    {
        Outcome? OutcomeOf(ModelOptions? options) =>
            Array.Find(calculator.Models, model => model.Name == options?.Name)?.Outcome;

        ModelOptions Reworded(ModelOptions options) =>
            options.Outcome is null
                ? options
                : options with
                {
                    Outcome = WithWordsOf(options.Outcome, OutcomeOf(options)),
                };

        var modelOfMainOutcome = Array.Find(recipe.Models, options => options.Outcome is null);
        return recipe with
        {
            Title = calculator.Title == calculator.Name ? recipe.Title : calculator.Title,
            About = calculator.About,
            Outcome = WithWordsOf(recipe.Outcome, OutcomeOf(modelOfMainOutcome)),
            Covariates = [.. recipe.Covariates.Select(covariate => WithWordsOf(covariate, calculator))],
            Models = [.. recipe.Models.Select(Reworded)],
        };
    }

    private static Covariate WithWordsOf(Covariate covariate, Covariate edited)
    {
        RequireSameUnit(covariate, edited.Unit);
        return covariate with { Label = edited.Label, Help = edited.Help, Unit = edited.Unit };
    }

    private static CovariateRecipe WithWordsOf(CovariateRecipe declared, Calculator calculator)
    {
        var covariate = Array.Find(calculator.Covariates, other => Prose.SameName(other.Name, declared.Name));
        return covariate is null
            ? declared
            : declared with
            {
                Label = covariate.Label,
                Help = covariate.Help,
                Unit = covariate.Unit,
            };
    }

    private static OutcomeRecipe WithWordsOf(OutcomeRecipe recipe, Outcome? outcome)
    {
        if (outcome is null || outcome.SameAs(recipe.Describe()))
        {
            return recipe;
        }

        CauseRecipe Reworded(CauseRecipe cause) =>
            outcome.IndexOf(cause.Name) < 0 ? cause : cause with { Label = outcome.LabelOf(cause.Name) };

        return recipe with
        {
            Causes = [.. recipe.Causes.Select(Reworded)],
            EventFree = outcome.EventFree,
        };
    }

    /// <summary>Another unit would give the same numbers another meaning. Only known units can be compared.</summary>
    private static void RequireSameUnit(Covariate covariate, string? newUnit)
    {
        var before = Units.Read(covariate.Unit ?? "", isSetApart: false);
        var after = Units.Read(newUnit ?? "", isSetApart: false);
        var isAnotherUnit = before is not null && after is not null && before != after;
        if (isAnotherUnit)
        {
            throw new RefusalException(
                $"{Prose.Quote(covariate.Title)} was fitted in {covariate.Unit}, and {newUnit} is another unit. "
                    + "A correction converts no numbers. To change the unit, change the mapping and fit again."
            );
        }
    }
}
