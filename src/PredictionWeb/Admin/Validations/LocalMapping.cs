using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.RoystonParmar;

namespace PredictionWeb.Admin.Validations;

/// <summary>One of a calculator's outcomes, whether the file records it, and where.</summary>
public sealed class OutcomeMapping(Model[] models, CohortMapping mapping)
{
    public Model[] Models => models;

    public CohortMapping Mapping => mapping;

    public Outcome Outcome => models[0].Outcome;

    public string Words => Prose.List(Outcome.Causes.Select(cause => cause.Label));

    public bool IsRecorded { get; set; }

    public bool Names(OutcomeRecipe recipe) =>
        recipe.Causes.Length == Outcome.Causes.Length && recipe.Causes.All(cause => Outcome.IndexOf(cause.Name) >= 0);
}

/// <summary>A cohort as it is being mapped to a calculator that exists: each of its outcomes apart, and its covariates with the first.</summary>
public sealed class LocalMapping
{
    /// <summary>Starts from what still suits the file of the <paramref name="earlier"/> recipe, or else of the calculator's own.</summary>
    public LocalMapping(Calculator calculator, CohortMapping loaded, Recipe? earlier)
    {
        var (proposed, known) = (loaded.Recipe, earlier ?? (calculator.Recipe is { } json ? Recipe.Read(json) : null));
        bool InFile(IEnumerable<string> columns) => columns.All(column => loaded.Profile(column) is not null);
        var covariates = calculator
            .Covariates.Select(covariate =>
                (known?.Covariates ?? [])
                    .Concat(proposed.Covariates)
                    .Where(own =>
                        Prose.SameName(own.Name, covariate.Name)
                        && own.Type == covariate.Type
                        && InFile([own.Column ?? own.Name])
                    )
                    .Select(own => Located(covariate, own))
                    .FirstOrDefault()
            )
            .OfType<CovariateRecipe>()
            .ToArray();
        var groups = calculator
            .Models.GroupBy(model => calculator.Models.First(other => other.Outcome.SameAs(model.Outcome)).Name)
            .ToList();
        foreach (var models in groups)
        {
            var mapping = Outcomes.Count == 0 ? loaded : new(loaded.Cohort, loaded.Table);
            var own = new OutcomeMapping([.. models], mapping);
            var found = known
                ?.Outcomes()
                .FirstOrDefault(outcome => (own.Names(outcome) || groups.Count == 1) && InFile(outcome.Columns()));
            mapping.Target = calculator with { Models = own.Models };

            // A guess at the file's outcome is no guess at which of the calculator's it is, so its events are left to be named.
            mapping.Replace(
                new()
                {
                    Outcome = found ?? proposed.Outcome with { Causes = [] },
                    Covariates = covariates,
                    Exclude =
                        found is not null && InFile(known!.Exclude?.Keys.AsEnumerable() ?? []) ? known.Exclude : null,
                }
            );
            own.IsRecorded = found is not null;
            Outcomes.Add(own);
        }

        Outcomes[0].IsRecorded |= !Outcomes.Exists(own => own.IsRecorded);
    }

    public List<OutcomeMapping> Outcomes { get; } = [];

    public CohortMapping Covariates => Outcomes[0].Mapping;

    /// <summary>The recipe, ready to run; or a refusal that says what it lacks.</summary>
    public Recipe Checked()
    {
        var recorded = Outcomes.Where(own => own.IsRecorded).Select(own => (own.Models, Recipe: Checked(own))).ToList();
        if (recorded.Count == 0)
        {
            throw new RefusalException("Tick at least one outcome that the file records.");
        }

        var rules = recorded
            .Select(own => own.Recipe.Exclude)
            .OfType<Dictionary<string, string[]>>()
            .DistinctBy(rule => System.Text.Json.JsonSerializer.Serialize(rule))
            .ToList();
        return rules.Count > 1
            ? throw new RefusalException(
                "Rows can be left out by one outcome's status only. Give the other's values a meaning, or remove those rows from the file."
            )
            : RecipeCheck.Checked(
                new()
                {
                    Outcome = recorded[0].Recipe.Outcome,
                    Exclude = rules.FirstOrDefault(),
                    Covariates = Covariates.Recipe.Covariates,

                    // An entry here only carries a model's outcome; its method is not used.
                    Models =
                    [
                        .. recorded
                            .Skip(1)
                            .SelectMany(own =>
                                own.Models.Select(model => new RoystonParmarOptions
                                {
                                    Name = model.Name,
                                    Outcome = own.Recipe.Outcome,
                                })
                            ),
                    ],
                }
            );
    }

    private static CovariateRecipe Located(Covariate covariate, CovariateRecipe found) =>
        new()
        {
            Name = covariate.Name,
            Type = covariate.Type,
            Column = found.Column,
            Missing = found.Missing,
            Recode = found
                .Recode?.Where(level => covariate.Levels!.Any(own => Prose.SameName(own, level.Key)))
                .ToDictionary()
                is { Count: > 0 } recode
                ? recode
                : null,
        };

    private Recipe Checked(OutcomeMapping own)
    {
        var recipe = own.Mapping.Recipe;
        if (own.Mapping.Unfinished(recipe) is { } lack)
        {
            throw new RefusalException(Outcomes.Count > 1 ? $"For {own.Words}: {lack}" : lack);
        }

        return Outcomes.Count == 1 || own.Names(recipe.Outcome)
            ? recipe
            : throw new RefusalException(
                $"Say which status values mean {own.Words}, and count no other kind of event with {(own.Outcome.Causes.Length > 1 ? "them" : "it")}."
            );
    }
}
