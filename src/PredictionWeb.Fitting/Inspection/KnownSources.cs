using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>The exports whose columns and codes are defined by their publisher.</summary>
internal static class KnownSources
{
    private const string RedCap = "REDCap";

    /// <summary>The NCDB's usual prognostic items, with the codes that are no measurement or level.</summary>
    private static readonly Dictionary<string, (string Label, string[] Missing)> NcdbItems = new()
    {
        ["age"] = ("Age at diagnosis", ["999"]),
        ["sex"] = ("Sex (1 male, 2 female)", []),
        ["cdcctotalbest"] = ("Charlson-Deyo score", []),
        ["grade"] = ("Grade", ["5", "6", "7", "8", "9"]),
        ["analyticstagegroup"] = ("Stage", ["5", "6", "8", "9"]),
        ["tumorsize"] = ("Tumour size in mm", ["990", "991", "992", "993", "994", "995", "996", "997", "998", "999"]),
        ["regionalnodespositive"] = ("Positive lymph nodes", ["95", "97", "98", "99"]),
        ["lymphvascularinvasion"] = ("Lymphovascular invasion", ["8", "9"]),
    };

    private static readonly WordList AdtteBookkeeping = new(
        "param* aval* evntdesc cnsdtdsc src* adt* ady startdt* trtsdt* trtedt* trtdur* siteid *anl0* ittfl saffl efffl"
    );

    public static OutcomeProposal? Propose(List<ColumnProfile> columns, List<string> decisions)
    {
        var file = new ExportColumns(columns);
        var proposal = PublishedOutcomes.Seer(file)
            ?? PublishedOutcomes.CBioPortal(file)
            ?? PublishedOutcomes.CuratedTcga(file)
            ?? PublishedOutcomes.Gdc(file)
            ?? PublishedOutcomes.Ncdb(file)
            ?? PublishedOutcomes.Adtte(file, decisions);
        if (proposal is null)
        {
            return null;
        }

        var outcome = proposal.Outcome;
        var ending = outcome.Time.Unit is { } unit
            ? $", in {TimeUnits.Word(unit)}, as {proposal.Source} defines it."
            : ". The file does not give its unit: set 'unit'.";
        decisions.Add($"Follow-up is taken from {Prose.Choices(outcome.Time.AllColumns())}{ending}");

        var status = columns.First(column => column.Name == proposal.StatusColumn);
        if (!CoversEveryValue(proposal, status))
        {
            // The file has been recoded since its export, so the publisher's meanings no longer hold.
            decisions.Add(Events.AskFor(status));
            var excludesByStatus = proposal.Exclude?.Columns().Contains(status.Name) == true;
            return proposal with
            {
                Outcome = outcome with { Causes = [], Censored = null },
                Exclude = excludesByStatus ? null : proposal.Exclude,
            };
        }

        decisions.Add(Events.AskToConfirm($"By the coding of {proposal.Source}", outcome));
        if (proposal.Exclude is not null)
        {
            decisions.Add($"Rows are left out where {proposal.Exclude.Describe()}.");
        }

        return proposal;
    }

    /// <summary>A publisher that defines the layout of the rows, but not the outcome.</summary>
    public static string? Layout(List<ColumnProfile> columns)
    {
        var marker = new ExportColumns(columns).Find(
            "redcap_event_name",
            "redcap_repeat_instrument",
            "Repeat Instrument"
        );
        return marker is null ? null : RedCap;
    }

    /// <summary>In REDCap the first column names the record, whatever its heading. Null unless it repeats.</summary>
    public static ColumnProfile? Patient(List<ColumnProfile> columns, Table table) =>
        Layout(columns) == RedCap && PatientColumn.Repeats(columns[0], table) ? columns[0] : null;

    /// <summary>
    /// Why the publisher's column is not proposed as a covariate; null if the publisher gives no reason.
    /// </summary>
    public static string? Objection(string column, string? source) =>
        source switch
        {
            PublishedOutcomes.NcdbName when !NcdbItems.ContainsKey(ExportColumns.Letters(column)) =>
                "It is a coded NCDB item. Look up its codes, and whether it is known at diagnosis, before you use it.",
            PublishedOutcomes.AdtteName when new Heading(column).Has(AdtteBookkeeping) =>
                "In ADTTE it describes the endpoint or the analysis, not the patient.",
            _ => null,
        };

    public static CovariateRecipe WithPublishersCodes(CovariateRecipe covariate, string? source)
    {
        var isNcdb = source == PublishedOutcomes.NcdbName;
        if (!isNcdb || !NcdbItems.TryGetValue(ExportColumns.Letters(covariate.Name), out var item))
        {
            return covariate;
        }

        return covariate with
        {
            Label = item.Label,
            Missing = item.Missing.Length > 0 ? item.Missing : null,
            Levels = covariate.Levels?.Except(item.Missing).ToArray(),
        };
    }

    private static bool CoversEveryValue(OutcomeProposal proposal, ColumnProfile status)
    {
        var rules = proposal.Outcome.Rules().Append(proposal.Exclude).Select(rule => rule?.AsValues() ?? []);
        var listed = rules.SelectMany(rule => rule.GetValueOrDefault(status.Name, [])).Select(CellText.Key).ToHashSet();
        return status.Values.Count > 0 && status.Values.All(value => listed.Contains(CellText.Key(value.Value)));
    }
}
