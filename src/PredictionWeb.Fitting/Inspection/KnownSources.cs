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

        var proposal = Seer(Find) ?? CBioPortal(Find) ?? Tcga(Find);
        if (proposal is null)
        {
            return null;
        }

        var outcome = proposal.Outcome;
        var unit = outcome.Time.Unit.ToString()!.ToLowerInvariant();
        decisions.Add(
            $"Follow-up is taken from {Prose.Choices(outcome.Time.AllColumns())}, in {unit}, "
                + $"as {proposal.Source} defines it."
        );

        var status = Find(proposal.StatusColumn!)!;
        if (!CoversEveryValue(proposal, status))
        {
            // The file has been recoded since its export, so the publisher's meanings no longer hold.
            decisions.Add(OutcomeProposal.AskForEvents(status));
            return proposal with { Outcome = outcome with { Causes = [], Censored = null }, Exclude = null };
        }

        decisions.Add(AskToConfirm(proposal));
        return proposal;
    }

    private static bool CoversEveryValue(OutcomeProposal proposal, ColumnProfile status)
    {
        var rules = proposal.Outcome.Rules().Append(proposal.Exclude).Select(rule => rule?.AsValues() ?? []);
        var listed = rules.SelectMany(rule => rule.GetValueOrDefault(status.Name, [])).Select(CellText.Key).ToHashSet();
        return status.Values.Count > 0 && status.Values.All(value => listed.Contains(CellText.Key(value.Value)));
    }

    private static string AskToConfirm(OutcomeProposal proposal)
    {
        var outcome = proposal.Outcome;
        var events = outcome.Causes.Select(cause => $"the event {Prose.Quote(cause.Name)} is {Describe(cause.When)}");
        var leftOut = proposal.Exclude is null ? "" : $"; left out is {Describe(proposal.Exclude)}";
        return $"By the coding of {proposal.Source}, {string.Join("; ", events)}; "
            + $"censored is {Describe(outcome.Censored!)}{leftOut}. Confirm that this is the outcome you want.";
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
        var cancer = find("SEER cause-specific death classification");
        var other = find("SEER other cause of death classification");
        if (cancer is not null && other is not null)
        {
            var outcome = new OutcomeRecipe
            {
                Time = time,
                Causes = [CancerDeath(RuleOn(cancer, SeerCancer)), OtherDeath(RuleOn(other, SeerOther))],
                Censored = Rule.Of(
                    new Dictionary<string, string[]>
                    {
                        [cancer.Name] = ["Alive or dead of other cause"],
                        [other.Name] = ["Alive or dead due to cancer"],
                    }
                ),
                EventFree = "alive",
            };
            var unclassified = Array.FindAll(SeerUnclassified, value => HasValue(cancer, value));
            return new(outcome, cancer.Name, "SEER*Stat", unclassified is [] ? null : RuleOn(cancer, unclassified));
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
        var vital = find("VITAL_STATUS", "Patient's Vital Status");
        if (vital is not null && HasValue(vital, "Died of Disease"))
        {
            var outcome = new OutcomeRecipe
            {
                Time = time,
                Causes =
                [
                    CancerDeath(RuleOn(vital, "Died of Disease")),
                    OtherDeath(RuleOn(vital, "Died of Other Causes")),
                ],
                Censored = RuleOn(vital, "Living"),
                EventFree = "alive",
            };
            return new(outcome, vital.Name, "cBioPortal");
        }

        return find("OS_STATUS", "Overall Survival Status") is { } status
            ? Overall("cBioPortal", time, status, ["1:DECEASED", "DECEASED"], ["0:LIVING", "LIVING"])
            : null;
    }

    private static OutcomeProposal? Tcga(Finder find)
    {
        var barcode = find("bcr_patient_barcode", "case_submitter_id", "submitter_id", "cases.submitter_id");
        var vital = find("vital_status", "demographic.vital_status");
        var death = find("death_days_to", "days_to_death", "demographic.days_to_death");
        var contact = find(
            "last_contact_days_to",
            "days_to_last_followup",
            "days_to_last_follow_up",
            "diagnoses.days_to_last_follow_up"
        );
        if (barcode is null || vital is null || death is null || contact is null)
        {
            return null;
        }

        var time = new TimeRecipe { Columns = [death.Name, contact.Name], Unit = TimeUnit.Days };
        return Overall("TCGA", time, vital, ["Dead"], ["Alive"]);
    }

    private static OutcomeProposal Overall(
        string source,
        TimeRecipe time,
        ColumnProfile status,
        string[] dead,
        string[] alive
    )
    {
        var outcome = new OutcomeRecipe
        {
            Time = time,
            Causes = [new("death", RuleOn(status, dead))],
            Censored = RuleOn(status, alive),
            EventFree = "alive",
        };
        return new(outcome, status.Name, source);
    }

    private static bool HasValue(ColumnProfile column, string value) =>
        column.Values.Any(present => CellText.Key(present.Value) == CellText.Key(value));

    private static CauseRecipe CancerDeath(Rule when) => new("cancer", when, "death from the cancer");

    private static CauseRecipe OtherDeath(Rule when) => new("other", when, "death from other causes");

    private static Rule RuleOn(ColumnProfile column, params string[] values) => Rule.Of(column.Name, values);

    private static string Describe(Rule rule) =>
        Prose.List(rule.AsValues()!.Select(part => $"{Prose.Quote(part.Key)} = {Prose.Choices(part.Value)}"));
}
