using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>A recipe with every method that its data can carry, and the reason for each that is left out.</summary>
public sealed record ModelProposal(Recipe Recipe, IReadOnlyList<string> Decisions)
{
    /// <summary>The landmark model that reads what happens during follow-up.</summary>
    public const string UpdatedModel = "updated";

    private const int FewestPatients = 30;
    private const int FewestEvents = 15;
    private const double ShortestLandmarkYears = 1;

    /// <summary>
    /// Replaces the recipe's models, and asks for tuning, imputation and validation unless the recipe has decided.
    /// Until the recipe has causes, too few events cannot rule a method out.
    /// </summary>
    public static ModelProposal For(Table table, Recipe recipe)
    {
        recipe = recipe with
        {
            Tuning = recipe.Tuning ?? TuningMode.Automatic,
            IncompleteRows = recipe.IncompleteRows ?? IncompleteRows.Impute,
            Validation = recipe.Validation ?? new(),
            Models = [],
        };
        var decisions = new List<string>();
        var study = ReadSample(table, recipe, decisions);
        var atStart = recipe with { Covariates = [.. recipe.Covariates.Where(covariate => covariate.Onset is null)] };

        var models = new List<ModelOptions>();
        foreach (var method in MethodList.All)
        {
            var model = method.DefaultOptions(atStart);
            var obstacle = method == MethodList.Survival ? null : Obstacle(method, model, atStart, study, table);
            if (obstacle is null)
            {
                models.Add(WithoutCause(model));
            }
            else
            {
                decisions.Add($"{method.Title}: this method is left out. {obstacle}");
            }
        }

        var hasOnset = atStart.Covariates.Length < recipe.Covariates.Length;
        if (hasOnset && models.Find(model => model.ReadsOnsets) is { } landmark)
        {
            models.Add(landmark with { Name = UpdatedModel, Covariates = recipe.CovariateNames() });
        }

        return new(recipe with { Models = [.. models] }, decisions);
    }

    /// <summary>A tuned model then takes the first cause, whatever the user names it later.</summary>
    internal static ModelOptions WithoutCause(ModelOptions model) => model.Following(new(Before: [], After: []));

    /// <summary>Null if the recipe has no follow-up, or the file cannot be read by it.</summary>
    private static Study? ReadSample(Table table, Recipe recipe, List<string> decisions)
    {
        var outcome = recipe.Outcome;
        if (outcome.Time.EndColumns().Length == 0 || OutcomeProposal.UnitOf(outcome.Time) is null)
        {
            return null;
        }

        var hasCauses = outcome.Causes.Length > 0;
        var readable = hasCauses ? recipe : recipe with { Outcome = WithEveryEndAnEvent(outcome) };
        try
        {
            return Study.Read(RowSample.Draw(table, recipe.Patient), RecipeCheck.Checked(readable));
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            // A sample may lack a rare level that the whole table has.
            var wouldRefuseFit = hasCauses && !RowSample.IsLarge(table);
            if (wouldRefuseFit)
            {
                decisions.Add(refusal.Message);
            }

            return null;
        }
    }

    private static OutcomeRecipe WithEveryEndAnEvent(OutcomeRecipe outcome)
    {
        var ends = outcome.Time.EndColumns().Select(column => Rule.Of(column, new CellTest { Present = true }));
        return outcome with { Causes = [new("event", Rule.AnyOf(ends)!)], Censored = null };
    }

    private static string? Obstacle(Method method, ModelOptions model, Recipe recipe, Study? study, Table table)
    {
        if (!method.Suits(recipe))
        {
            return "It needs the age in years as a covariate.";
        }

        var patients = study?.Cohort.Count ?? table.RowCount;
        var isSample = study is not null && RowSample.IsLarge(table);
        if (!isSample && patients < FewestPatients)
        {
            return $"It needs at least {FewestPatients} patients, and there are {patients}.";
        }

        if (study is null)
        {
            return null;
        }

        var predictsFromLaterTimes = model.ReadsOnsets;
        if (predictsFromLaterTimes && study.Cohort.SupportedFollowUp < ShortestLandmarkYears)
        {
            return $"It needs at least {Prose.Years(ShortestLandmarkYears)} of follow-up.";
        }

        // A large table has more events than its sample shows.
        if (TooFewEvents(study.Cohort) is { } shortage)
        {
            return isSample ? null : shortage;
        }

        return RefusalOf(model, study);
    }

    private static string? TooFewEvents(Cohort cohort)
    {
        var events = cohort.Events().Count(hadEvent => hadEvent);
        return events < FewestEvents ? $"It needs at least {FewestEvents} events, and there are {events}." : null;
    }

    /// <summary>
    /// Tuning shrinks the effects that the data cannot carry, so a fit without them shows what is left.
    /// </summary>
    private static string? RefusalOf(ModelOptions model, Study study)
    {
        try
        {
            var trial = RecipeCheck.Checked(study.Recipe with { Models = [model with { Covariates = [] }] });
            trial.ForFitting(trial.Models[0]).Fit(study.Cohort, FitContext.Default);
            return null;
        }
        catch (RefusalException refusal)
        {
            return refusal.Message;
        }
    }
}
