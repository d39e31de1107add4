using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Jobs;

namespace PredictionWeb.Admin.Validations;

/// <summary>
/// A cohort that is being mapped to an existing calculator. Each outcome has a mapping of its own, and all of them
/// share the patients and the covariates.
/// </summary>
public sealed class LocalMapping : ICheckable
{
    private readonly Calculator calculator;
    private readonly LocalCheck check;
    private bool isSharing;

    /// <summary>Starts from the parts of the earlier recipe, or else of the calculator's, that suit the file.</summary>
    public LocalMapping(Calculator calculator, CohortMapping loaded, Recipe? earlier, LocalCheck check)
    {
        this.calculator = calculator;
        this.check = check;
        foreach (var models in ModelsByOutcome(calculator))
        {
            var mapping = new CohortMapping(loaded.Cohort, loaded.File)
            {
                Target = calculator with { Models = models },
            };
            Outcomes.Add(new(models, mapping));
        }

        new LocalProposal(calculator, loaded.File, earlier).Fill(Outcomes);
        foreach (var outcome in Outcomes)
        {
            outcome.Mapping.Changed += () => Share(outcome.Mapping);
        }
    }

    public List<OutcomeMapping> Outcomes { get; } = [];

    /// <summary>The mapping by which the patients and the covariates are edited. It announces every change.</summary>
    public CohortMapping Shared => Outcomes[0].Mapping;

    public List<OutcomeMapping> Recorded => Outcomes.FindAll(outcome => outcome.IsRecorded);

    private IEnumerable<Model> RecordedModels => Recorded.SelectMany(outcome => outcome.Models);

    public void Record(OutcomeMapping outcome, bool isRecorded)
    {
        outcome.IsRecorded = isRecorded;
        Shared.Change(Shared.Recipe);
    }

    public LocalForm ToForm(LocalRequest request) =>
        new(
            [.. Outcomes.Select(outcome => SavedMapping.Of(outcome.Mapping))],
            [.. Outcomes.Select(outcome => outcome.IsRecorded)],
            request with
            {
                Recipe = null,
            }
        );

    public void Restore(LocalForm form)
    {
        foreach (var (outcome, saved, isRecorded) in Outcomes.Zip(form.Outcomes, form.AreRecorded))
        {
            outcome.IsRecorded = isRecorded;
            outcome.Mapping.Replace(saved.Recipe, saved.StatusColumns);
        }
    }

    /// <summary>Every choice that is needed before the job can start.</summary>
    public List<string> Blockers()
    {
        if (Recorded.Count == 0)
        {
            return ["Select at least one outcome that the file records."];
        }

        var absent = AbsentCovariates();
        var hasUsableModel = RecordedModels.Any(model => !model.Inputs().Any(absent.ContainsKey));
        return
        [
            .. Recorded.SelectMany(RequestsFor),
            .. MissingChoices.OfPatientsAndCovariates(WithTitles(Shared.Recipe)),
            .. hasUsableModel ? [] : absent.Values.Select(RequestForColumn),
        ];
    }

    public string? MissingChoice() => Blockers().FirstOrDefault();

    public Func<MappingCheck> PrepareCheck()
    {
        var recipe = Combined();
        return () => check.Of(Shared.Table, calculator, recipe);
    }

    public string InPageWords(string message) => Shared.InPageWords(message);

    /// <summary>The one recipe that the job takes. No choice may be missing.</summary>
    public Recipe Combined()
    {
        var recorded = Recorded;
        return Shared.Recipe with
        {
            Outcome = recorded[0].Mapping.Recipe.Outcome,
            Models = [.. recorded.Skip(1).SelectMany(OutcomeEntries)],
        };
    }

    private static List<Model[]> ModelsByOutcome(Calculator calculator)
    {
        string FirstWithSameOutcome(Model model) =>
            calculator.Models.First(other => other.Outcome.SameAs(model.Outcome)).Name;
        return [.. calculator.Models.GroupBy(FirstWithSameOutcome).Select(models => models.ToArray())];
    }

    /// <summary>Entries that only give each model its outcome. Their method is not used.</summary>
    private static IEnumerable<ModelOptions> OutcomeEntries(OutcomeMapping outcome)
    {
        var recipe = outcome.Mapping.Recipe;
        var entry = MethodList.Survival.DefaultOptions(recipe) with { Covariates = [], Outcome = recipe.Outcome };
        return outcome.Models.Select(model => entry with { Name = model.Name });
    }

    private static string RequestForColumn(Covariate covariate) =>
        $"Choose the column for {Prose.Quote(covariate.Title)}, or give all patients the same value.";

    /// <summary>The covariates that a recorded outcome's model needs and the mapping lacks, by name.</summary>
    private Dictionary<string, Covariate> AbsentCovariates()
    {
        var needed = RecordedModels.SelectMany(model => model.Inputs()).Distinct();
        var absent = needed.Where(name => Shared.Recipe.FindCovariate(name) is null);
        return absent.ToDictionary(name => name, calculator.Covariate);
    }

    private Recipe WithTitles(Recipe recipe)
    {
        CovariateRecipe Titled(CovariateRecipe located) =>
            located with
            {
                Label = calculator.Covariate(located.Name).Title,
            };
        return recipe with { Covariates = [.. recipe.Covariates.Select(Titled)] };
    }

    private IEnumerable<string> RequestsFor(OutcomeMapping outcome)
    {
        var hasSeveralOutcomes = Outcomes.Count > 1;
        var requests = MissingChoices.OfOutcome(outcome.Mapping).ToList();
        if (requests.Count == 0 && hasSeveralOutcomes && !outcome.HasSameCausesAs(outcome.Mapping.Recipe.Outcome))
        {
            requests.Add($"Choose which statuses mean {outcome.Label}, and add no other kind of event.");
        }

        return requests.Select(request => hasSeveralOutcomes ? $"For {outcome.Label}: {request}" : request);
    }

    /// <summary>Copies all but the outcome to the other mappings.</summary>
    private void Share(CohortMapping changed)
    {
        if (isSharing)
        {
            return;
        }

        isSharing = true;
        foreach (var other in Outcomes.Select(outcome => outcome.Mapping).Except([changed]))
        {
            other.Change(changed.Recipe with { Outcome = other.Recipe.Outcome });
        }

        isSharing = false;
    }
}
