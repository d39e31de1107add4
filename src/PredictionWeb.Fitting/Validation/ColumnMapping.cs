using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Validation;

/// <summary>
/// Where a file keeps an existing calculator's covariates and outcomes: as the <paramref name="given"/> recipe says, or else as
/// the file that the calculator was fitted to did. The coding is always the calculator's.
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
            $"{Prose.Quote(calculator.Name)} comes from a paper, so it does not know how your file records follow-up. Give a recipe with an 'outcome', and with "
                + "'covariates' for any whose column or levels are named differently.",
            "recipe"
        );

    /// <summary>Every column that may be read.</summary>
    public WantedColumns Columns() =>
        new(
            Recipe
                .Columns()
                .Concat(stored?.Columns().AsEnumerable() ?? [])
                .Concat(calculator.Covariates.Select(own => own.Name)),
            Recipe.Columns().Values.Concat(calculator.Covariates.SelectMany(own => own.Levels ?? []))
        );

    /// <summary>A covariate that the given recipe leaves out is looked for under its own name.</summary>
    public CovariateRecipe Locate(Covariate covariate, Table table)
    {
        CovariateRecipe? In(Recipe? recipe) =>
            recipe?.Covariates.FirstOrDefault(own => Prose.SameName(own.Name, covariate.Name));
        if (In(given) is { } listed && listed.Type != covariate.Type)
        {
            throw new RefusalException(
                $"The recipe's 'type' of {Prose.Quote(covariate.Name)} is not the calculator's, where it is a "
                    + $"{(covariate.Type == CovariateType.Number ? "number" : "category")}. Make them agree.",
                "covariates"
            );
        }

        static string Usual(string unit) => Units.Read(unit, isSetApart: false) ?? unit;
        if (
            In(given)?.Unit is { } unit
            && covariate.Unit is not null
            && !Prose.SameName(Usual(unit), Usual(covariate.Unit))
        )
        {
            throw new RefusalException(
                $"The recipe gives {Prose.Quote(covariate.Name)} in {Prose.Quote(unit)}, but the calculator takes it in {Prose.Quote(covariate.Unit)}. "
                    + "Convert the column, or leave 'unit' out if the two are the same.",
                "covariates"
            );
        }

        var found = In(given) ?? (In(stored) is { } own && table.Find(own.Column ?? own.Name) is not null ? own : null);
        return (In(stored) ?? new() { Name = covariate.Name, Type = covariate.Type }) with
        {
            Column = found?.Column,
            Missing = found?.Missing,
            Recode = found?.Recode,
            Levels = covariate.Levels,
        };
    }

    /// <summary>
    /// The outcome by which to judge a model, or null. Judging disease-free survival by deaths alone would give wrong figures that look
    /// right, so where a calculator follows several outcomes, the names of the causes tell them apart.
    /// </summary>
    public OutcomeRecipe? OutcomeOf(Model model, List<Notice> notices)
    {
        // With the other causes censored, a risk would be that of a world without them.
        bool IsPart(OutcomeRecipe outcome) =>
            outcome.Causes.Length < model.Outcome.Causes.Length
            && outcome.Causes.All(cause => model.Outcome.IndexOf(cause.Name) >= 0);
        if (Recipe.Models.FirstOrDefault(own => Prose.SameName(own.Name, model.Name))?.Outcome is { } own)
        {
            return IsPart(own) ? null : own;
        }

        if (given is null || SameCauses(Recipe.Outcome, model.Outcome))
        {
            return Recipe.Outcome;
        }

        var (causes, main) = (given.Outcome.Causes, calculator.Models[0].Outcome);
        var isPlain =
            calculator.Models.All(other => other.Outcome.SameAs(main))
            || (causes.Length == 1 && main.Causes.Length == 1);
        if (
            IsPart(given.Outcome)
            || !isPlain
            || !model.Outcome.SameAs(main)
            || calculator.Models.Any(other => SameCauses(given.Outcome, other.Outcome))
        )
        {
            return null;
        }

        notices.Add(
            new(
                Notice.AssumedOutcome,
                $"The recipe's {Prose.List(causes.Select(cause => Prose.Quote(cause.Name)))} is taken to mean "
                    + $"{Prose.List(main.Causes.Select(cause => cause.Label), "or")}. If it does not, these figures are wrong."
            )
        );
        return given.Outcome;
    }

    /// <summary>The values of a category's column that are none of its levels, with the rows that have each.</summary>
    public static Dictionary<string, int> OtherLevels(CovariateRecipe recipe, Column column)
    {
        if (recipe.Levels is null)
        {
            return [];
        }

        var known = recipe
            .Levels.Concat(recipe.Recode?.Values.SelectMany(values => values) ?? [])
            .Select(CellText.Key)
            .ToHashSet();
        var isMissing = CovariateReader.MissingTest(recipe.Missing, column);
        return column
            .Codes.CountBy(code => code)
            .Select(count => (Cell: column.Values[count.Key], Rows: count.Value))
            .Where(value => !known.Contains(CellText.Key(value.Cell)) && !isMissing(value.Cell))
            .ToDictionary();
    }

    private static bool SameCauses(OutcomeRecipe recipe, Outcome outcome) =>
        recipe.Causes.Length == outcome.Causes.Length && recipe.Causes.All(cause => outcome.IndexOf(cause.Name) >= 0);
}
