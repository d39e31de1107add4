using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Where a file keeps an existing calculator's covariates and outcomes: as the <paramref name="given"/> recipe says, or
/// else as the file that the calculator was fitted to did. The coding is always the calculator's.
/// </summary>
public sealed class ColumnMapping(Calculator calculator, Recipe? given)
{
    private readonly Recipe? stored = calculator.Recipe is { } json ? Recipe.Read(json) : null;

    public Calculator Calculator => calculator;

    public Recipe? Given => given;

    public Recipe? Stored => stored;

    public Recipe Recipe =>
        given
        ?? stored
        ?? throw new RefusalException(
            $"{Prose.Quote(calculator.Name)} comes from a paper, so it does not know how your file records "
                + "follow-up. Give a recipe with an 'outcome', and with "
                + "'covariates' for any whose column or levels are named differently.",
            "recipe"
        );

    /// <summary>Every column that may be read.</summary>
    public WantedColumns Columns()
    {
        var recipeColumns = Recipe.Columns();
        var storedColumns = stored?.Columns().AsEnumerable() ?? [];
        var covariateNames = calculator.Covariates.Select(covariate => covariate.Name);
        var levels = calculator.Covariates.SelectMany(covariate => covariate.Levels ?? []);
        return new(recipeColumns.Concat(storedColumns).Concat(covariateNames), recipeColumns.Values.Concat(levels))
        {
            AlsoKeeps = RepeatedPatients.MayIdentify,
        };
    }

    /// <summary>A covariate that the given recipe leaves out is looked for under its own name.</summary>
    public CovariateRecipe Locate(Covariate covariate, Table table)
    {
        var inGiven = Find(given, covariate);
        if (inGiven is not null)
        {
            CheckType(inGiven, covariate);
            CheckUnit(inGiven, covariate);
            CheckOnset(inGiven, covariate);
        }

        var inStored = Find(stored, covariate);
        var hasStoredColumns =
            inStored is { Constant: null } && inStored.Columns().All(name => table.Find(name) is not null);
        var found = inGiven ?? (hasStoredColumns ? inStored : null);
        var recipe = inStored ?? new() { Name = covariate.Name, Type = covariate.Type };
        return recipe with
        {
            Column = found?.Column,
            From = found?.From,
            To = found?.To,
            DateOrder = found?.DateOrder,
            DivideBy = found?.DivideBy,
            Onset = found?.Onset,
            Constant = found?.Constant,
            Updated = covariate.Updated ? true : found?.Updated,
            Missing = found?.Missing,
            Recode = found?.Recode,
            Levels = covariate.Levels,
        };
    }

    /// <summary>
    /// The outcome by which to judge a model, or null. Judging disease-free survival by deaths alone would give wrong
    /// figures that look right, so where a calculator follows several outcomes, the names of the causes tell them
    /// apart.
    /// </summary>
    public OutcomeRecipe? OutcomeOf(Model model, List<Notice> notices)
    {
        var modelRecipe = Recipe.Models.FirstOrDefault(options => Prose.SameName(options.Name, model.Name));
        if (modelRecipe?.Outcome is { } modelOutcome)
        {
            return LacksCauses(modelOutcome, model.Outcome) ? null : modelOutcome;
        }

        if (given is null || SameCauses(Recipe.Outcome, model.Outcome))
        {
            return Recipe.Outcome;
        }

        if (!CanAssume(given.Outcome, model))
        {
            return null;
        }

        var names = Prose.List(given.Outcome.Causes.Select(cause => Prose.Quote(cause.Name)));
        var meaning = Prose.List(model.Outcome.Causes.Select(cause => cause.Label), "or");
        var message = $"The recipe's {names} is taken to mean {meaning}. If it does not, these figures are wrong.";
        notices.Add(new(Notice.AssumedOutcome, message));
        return given.Outcome;
    }

    /// <summary>The values of a category's column that are none of its levels, with the rows that have each.</summary>
    public static Dictionary<string, int> OtherLevels(CovariateRecipe recipe, Column column)
    {
        if (recipe.Levels is null)
        {
            return [];
        }

        var recoded = recipe.Recode?.Values.SelectMany(values => values) ?? [];
        var known = recipe.Levels.Concat(recoded).Select(CellText.Key).ToHashSet();
        var isMissing = CovariateReader.MissingTest(recipe.Missing, column);
        return column
            .Codes.CountBy(code => code)
            .Select(count => (Cell: column.Values[count.Key], Rows: count.Value))
            .Where(value => !known.Contains(CellText.Key(value.Cell)) && !isMissing(value.Cell))
            .ToDictionary();
    }

    private static CovariateRecipe? Find(Recipe? recipe, Covariate covariate) =>
        recipe?.Covariates.FirstOrDefault(listed => Prose.SameName(listed.Name, covariate.Name));

    private static void CheckType(CovariateRecipe listed, Covariate covariate)
    {
        if (listed.Type != covariate.Type)
        {
            var type = covariate.Type == CovariateType.Number ? "number" : "category";
            throw new RefusalException(
                $"The recipe's 'type' of {Prose.Quote(covariate.Name)} is not the calculator's, where it is a {type}. "
                    + "Make them agree.",
                "covariates"
            );
        }
    }

    private static void CheckOnset(CovariateRecipe listed, Covariate covariate)
    {
        if (listed.Onset is not null && !covariate.Onset)
        {
            throw new RefusalException(
                $"The recipe gives {Prose.Quote(covariate.Name)} an 'onset', but the calculator takes its value "
                    + "at time 0. Name its 'column' instead.",
                "covariates"
            );
        }
    }

    private static void CheckUnit(CovariateRecipe listed, Covariate covariate)
    {
        if (listed.Unit is null || covariate.Unit is null)
        {
            return;
        }

        if (!Prose.SameName(StandardUnit(listed.Unit), StandardUnit(covariate.Unit)))
        {
            throw new RefusalException(
                $"The recipe gives {Prose.Quote(covariate.Name)} in {Prose.Quote(listed.Unit)}, "
                    + $"but the calculator takes it in {Prose.Quote(covariate.Unit)}. "
                    + "Convert the column, or leave 'unit' out if the two are the same.",
                "covariates"
            );
        }
    }

    private static string StandardUnit(string unit) => Units.Read(unit, isSetApart: false) ?? unit;

    /// <summary>Whether an outcome whose causes have other names can only mean this model's outcome.</summary>
    private bool CanAssume(OutcomeRecipe outcome, Model model)
    {
        var main = calculator.Models[0].Outcome;
        var hasOneOutcome = calculator.Models.All(other => other.Outcome.SameAs(main));
        var bothHaveOneCause = outcome.Causes.Length == 1 && main.Causes.Length == 1;
        var isUnambiguous = hasOneOutcome || bothHaveOneCause;
        var namesAnotherModel = calculator.Models.Any(other => SameCauses(outcome, other.Outcome));
        return isUnambiguous
            && model.Outcome.SameAs(main)
            && !namesAnotherModel
            && !LacksCauses(outcome, model.Outcome);
    }

    /// <summary>
    /// With the other causes censored, an observed risk would be the net risk, which the model does not predict.
    /// </summary>
    private static bool LacksCauses(OutcomeRecipe recipe, Outcome outcome) =>
        recipe.Causes.Length < outcome.Causes.Length && recipe.Causes.All(cause => outcome.IndexOf(cause.Name) >= 0);

    private static bool SameCauses(OutcomeRecipe recipe, Outcome outcome) =>
        recipe.Causes.Length == outcome.Causes.Length && recipe.Causes.All(cause => outcome.IndexOf(cause.Name) >= 0);
}
