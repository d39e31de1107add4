using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>The exports whose columns and status values are defined by their publisher.</summary>
internal static class KnownSources
{
    private const string SeerCancer = "Dead (attributable to this cancer dx)";
    private const string SeerOther = "Dead (attributable to causes other than this cancer dx)";

    private static readonly string[] SeerUnclassified =
    [
        "Dead (missing/unknown COD)",
        "N/A not first tumor",
        "N/A not seq 0-59",
    ];

    public static OutcomeProposal? Propose(List<ColumnProfile> columns, List<string> decisions)
    {
        // R, SAS and Stata rewrite the spaces and brackets in a name.
        static string Letters(string name) => string.Concat(CellText.Key(name).Where(char.IsLetterOrDigit));
        var byKey = columns.DistinctBy(column => Letters(column.Name)).ToDictionary(column => Letters(column.Name));
        ColumnProfile? Find(params string[] names) =>
            names.Select(name => byKey.GetValueOrDefault(Letters(name))).FirstOrDefault(column => column is not null);
        if ((Seer(Find) ?? CBioPortal(Find) ?? Tcga(Find)) is not { } proposal)
        {
            return null;
        }

        var (outcome, status) = (proposal.Outcome, Find(proposal.StatusColumn!)!);
        decisions.Add(
            $"Follow-up is taken from {Prose.Choices(outcome.Time.AllColumns())}, in {outcome.Time.Unit.ToString()!.ToLowerInvariant()}, as {proposal.Source} defines it."
        );
        var listed = outcome
            .Rules()
            .Append(proposal.Exclude ?? [])
            .SelectMany(rule => rule.GetValueOrDefault(status.Name, []))
            .Select(CellText.Key)
            .ToHashSet();
        if (status.Values.Count == 0 || !status.Values.All(value => listed.Contains(CellText.Key(value.Value))))
        {
            // The file has been recoded since its export, so the publisher's meanings no longer hold.
            decisions.Add(OutcomeProposal.AskForEvents(status));
            return proposal with { Outcome = outcome with { Causes = [], Censored = null }, Exclude = null };
        }

        decisions.Add(
            $"By the coding of {proposal.Source}, {string.Join("; ", outcome.Causes.Select(cause => $"the event {Prose.Quote(cause.Name)} is {Describe(cause.When)}"))}; "
                + $"censored is {Describe(outcome.Censored!)}{(proposal.Exclude is null ? "" : $"; left out is {Describe(proposal.Exclude)}")}. Confirm that this is the outcome you want."
        );
        return proposal;
    }

    private delegate ColumnProfile? Finder(params string[] names);

    private static OutcomeProposal? Seer(Finder find)
    {
        if (find("Survival months") is not { } months)
        {
            return null;
        }

        var time = new TimeRecipe
        {
            Columns = [months.Name],
            Unit = TimeUnit.Months,
            Missing = ["9999"],
        };
        if (
            find("SEER cause-specific death classification") is { } cancer
            && find("SEER other cause of death classification") is { } other
        )
        {
            var outcome = new OutcomeRecipe
            {
                Time = time,
                Causes = [CancerDeath(Rule(cancer, SeerCancer)), OtherDeath(Rule(other, SeerOther))],
                Censored = new()
                {
                    [cancer.Name] = ["Alive or dead of other cause"],
                    [other.Name] = ["Alive or dead due to cancer"],
                },
                EventFree = "alive",
            };
            string[] unclassified =
            [
                .. SeerUnclassified.Where(known =>
                    cancer.Values.Any(value => CellText.Key(value.Value) == CellText.Key(known))
                ),
            ];
            return new(outcome, cancer.Name, "SEER*Stat", unclassified is [] ? null : Rule(cancer, unclassified));
        }

        return find("Vital status recode (study cutoff used)") is { } vital
            ? Overall("SEER*Stat", time, vital, ["Dead"], ["Alive"])
            : null;
    }

    private static OutcomeProposal? CBioPortal(Finder find)
    {
        if (find("OS_MONTHS", "Overall Survival (Months)") is not { } months)
        {
            return null;
        }

        var time = new TimeRecipe { Columns = [months.Name], Unit = TimeUnit.Months };
        if (
            find("VITAL_STATUS", "Patient's Vital Status") is { } vital
            && vital.Values.Any(value => CellText.Key(value.Value) == "died of disease")
        )
        {
            CauseRecipe[] causes =
            [
                CancerDeath(Rule(vital, "Died of Disease")),
                OtherDeath(Rule(vital, "Died of Other Causes")),
            ];
            return new(
                new()
                {
                    Time = time,
                    Causes = causes,
                    Censored = Rule(vital, "Living"),
                    EventFree = "alive",
                },
                vital.Name,
                "cBioPortal"
            );
        }

        return find("OS_STATUS", "Overall Survival Status") is { } status
            ? Overall("cBioPortal", time, status, ["1:DECEASED", "DECEASED"], ["0:LIVING", "LIVING"])
            : null;
    }

    private static OutcomeProposal? Tcga(Finder find) =>
        find("bcr_patient_barcode", "case_submitter_id", "submitter_id", "cases.submitter_id") is not null
        && find("vital_status", "demographic.vital_status") is { } vital
        && find("death_days_to", "days_to_death", "demographic.days_to_death") is { } death
        && find(
            "last_contact_days_to",
            "days_to_last_followup",
            "days_to_last_follow_up",
            "diagnoses.days_to_last_follow_up"
        )
            is { } contact
            ? Overall(
                "TCGA",
                new() { Columns = [death.Name, contact.Name], Unit = TimeUnit.Days },
                vital,
                ["Dead"],
                ["Alive"]
            )
            : null;

    private static OutcomeProposal Overall(
        string source,
        TimeRecipe time,
        ColumnProfile status,
        string[] dead,
        string[] alive
    ) =>
        new(
            new()
            {
                Time = time,
                Causes = [new("death", Rule(status, dead))],
                Censored = Rule(status, alive),
                EventFree = "alive",
            },
            status.Name,
            source
        );

    private static CauseRecipe CancerDeath(Dictionary<string, string[]> when) =>
        new("cancer", when, "death from the cancer");

    private static CauseRecipe OtherDeath(Dictionary<string, string[]> when) =>
        new("other", when, "death from other causes");

    private static Dictionary<string, string[]> Rule(ColumnProfile column, params string[] values) =>
        new() { [column.Name] = values };

    private static string Describe(Dictionary<string, string[]> rule) =>
        Prose.List(rule.Select(part => $"{Prose.Quote(part.Key)} = {Prose.Choices(part.Value)}"));
}
