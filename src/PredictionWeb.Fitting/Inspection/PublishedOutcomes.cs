using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;
using static PredictionWeb.Fitting.Inspection.ExportColumns;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>The outcome as each publisher defines it. Each method returns null for another publisher's file.</summary>
internal static class PublishedOutcomes
{
    public const string NcdbName = "NCDB";
    public const string AdtteName = "CDISC ADTTE";

    private const string SeerName = "SEER*Stat";
    private const string CBioPortalName = "cBioPortal";
    private const string SeerCancer = "Dead (attributable to this cancer dx)";
    private const string SeerOther = "Dead (attributable to causes other than this cancer dx)";

    private static readonly string[] SeerUnclassified =
    [
        "Dead (missing/unknown COD)",
        "N/A not first tumor",
        "N/A not seq 0-59",
    ];

    public static OutcomeProposal? Seer(ExportColumns file)
    {
        if (file.Find("Survival months") is not { } months)
        {
            return null;
        }

        var time = In(TimeUnit.Months, months) with { Missing = ["9999"] };
        var cancer = file.Find("SEER cause-specific death classification");
        var other = file.Find("SEER other cause of death classification");
        if (cancer is not null && other is not null)
        {
            var alive = new Dictionary<string, string[]>
            {
                [cancer.Name] = ["Alive or dead of other cause"],
                [other.Name] = ["Alive or dead due to cancer"],
            };
            var outcome = ByCause(time, RuleOn(cancer, SeerCancer), RuleOn(other, SeerOther), Rule.Of(alive));
            var hasUnclassified = SeerUnclassified.Any(value => HasValue(cancer, value));
            return new(outcome, cancer.Name)
            {
                Source = SeerName,
                Exclude = hasUnclassified ? RuleOn(cancer, SeerUnclassified) : null,
            };
        }

        var vital = file.Find("Vital status recode (study cutoff used)");
        return vital is null ? null : Overall(SeerName, time, vital, ["Dead"], ["Alive"]);
    }

    public static OutcomeProposal? CBioPortal(ExportColumns file)
    {
        if (file.Find("OS_MONTHS", "Overall Survival (Months)") is not { } months)
        {
            return null;
        }

        var time = In(TimeUnit.Months, months);
        var vital = file.Find("VITAL_STATUS", "Patient's Vital Status");
        if (vital is not null && HasValue(vital, "Died of Disease"))
        {
            var cancer = RuleOn(vital, "Died of Disease");
            var other = RuleOn(vital, "Died of Other Causes");
            return new(ByCause(time, cancer, other, RuleOn(vital, "Living")), vital.Name) { Source = CBioPortalName };
        }

        var status = file.Find("OS_STATUS", "Overall Survival Status");
        return status is null
            ? null
            : Overall(CBioPortalName, time, status, ["1:DECEASED", "DECEASED"], ["0:LIVING", "LIVING"]);
    }

    /// <summary>
    /// The curated endpoints of the TCGA Pan-Cancer Clinical Data Resource, which UCSC Xena also serves.
    /// </summary>
    public static OutcomeProposal? CuratedTcga(ExportColumns file)
    {
        var xenaPatient = file.Find("_PATIENT");
        var isXena = xenaPatient?.Name.Contains('_') == true;
        var days = file.Find("OS.time", "_TIME_TO_EVENT");
        var status = file.Find("_EVENT", "OS");
        var isTcga = isXena || file.Find("bcr_patient_barcode") is not null;
        if (!isTcga || days is null || status is null)
        {
            return null;
        }

        return Overall(isXena ? "UCSC Xena" : "TCGA-CDR", In(TimeUnit.Days, days), status, ["1"], ["0"]);
    }

    /// <summary>
    /// The GDC's clinical.tsv, with or without its tables' names in the headings, and the older TCGA files.
    /// </summary>
    public static OutcomeProposal? Gdc(ExportColumns file)
    {
        ColumnProfile? InTable(string table, string name) => file.Find(name, $"{table}.{name}", $"{name}.{table}");

        var barcode = file.Find("bcr_patient_barcode");
        var submitter = file.Find("case_submitter_id", "submitter_id", "cases.submitter_id", "submitter_id.samples");
        var vital = InTable("demographic", "vital_status");
        var death = file.Find("death_days_to") ?? InTable("demographic", "days_to_death");
        var contact = file.Find("last_contact_days_to", "days_to_last_followup")
            ?? InTable("diagnoses", "days_to_last_follow_up");
        if ((barcode ?? submitter) is null || vital is null || death is null || contact is null)
        {
            return null;
        }

        // A current export also has rows for earlier cancers and for recurrences, with their own stage and age.
        var isPrimary = InTable("diagnoses", "diagnosis_is_primary_disease");
        var hasOtherDiagnoses = isPrimary is not null && HasValue(isPrimary, "false") && HasValue(isPrimary, "true");
        var source = barcode is null ? "GDC" : "TCGA";
        return Overall(source, In(TimeUnit.Days, death, contact), vital, ["Dead"], ["Alive"]) with
        {
            Exclude = hasOtherDiagnoses ? RuleOn(isPrimary!, "false") : null,
        };
    }

    /// <summary>In the National Cancer Database's participant user file, 0 is dead.</summary>
    public static OutcomeProposal? Ncdb(ExportColumns file)
    {
        var months = file.Find("DX_LASTCONTACT_DEATH_MONTHS");
        var vital = file.Find("PUF_VITAL_STATUS");
        return months is null || vital is null
            ? null
            : Overall(NcdbName, In(TimeUnit.Months, months), vital, ["0"], ["1"]);
    }

    /// <summary>
    /// A row for each subject and endpoint. CNSR is 0 for an event, and any positive number for censoring.
    /// </summary>
    public static OutcomeProposal? Adtte(ExportColumns file, List<string> decisions)
    {
        var value = file.Find("AVAL");
        var censoring = file.Find("CNSR");
        var parameter = file.Find("PARAMCD");
        if (value is null || censoring is null || parameter is not { Values.Count: > 0 })
        {
            return null;
        }

        var codes = parameter.Values.Select(code => code.Value).Order(StringComparer.Ordinal).ToList();
        var survival = codes.Find(code => new Heading(code).Has(TimeWords.FollowUp, OutcomeWords.Death));
        var endpoint = survival ?? codes[0];
        string[] others = [.. codes.Except([endpoint])];
        if (others.Length > 0)
        {
            decisions.Add(
                $"The endpoint is {Prose.Quote(endpoint)}. Change 'exclude' to study {Prose.Choices(others)}."
            );
        }

        var reasons = censoring.Values.Select(code => code.Value).Where(code => CovariateRecipe.NumberOf(code) > 0);
        var time = new TimeRecipe { Columns = [value.Name], Unit = AdtteUnit(file, value) };
        var proposal = Overall(AdtteName, time, censoring, ["0"], [.. reasons.DefaultIfEmpty("1")]);
        var outcome = proposal.Outcome;
        if (survival is null)
        {
            outcome = outcome with { Causes = [new("event", outcome.Causes[0].When, endpoint)], EventFree = null };
        }

        return proposal with
        {
            Outcome = outcome,
            Exclude = others.Length > 0 ? Rule.Of(parameter.Name, others) : null,
        };
    }

    /// <summary>The standard puts the unit in AVALU or in the parameter's description.</summary>
    private static TimeUnit? AdtteUnit(ExportColumns file, ColumnProfile value)
    {
        var texts = new[] { file.Find("AVALU"), file.Find("PARAM") }.SelectMany(column => column?.Values ?? []);
        var stated = texts.SelectMany(text => TimeUnits.NamedIn(new(text.Value))).Distinct().ToList();
        if (stated.Count == 0)
        {
            return value.Max > TimeUnits.LongestMonths ? TimeUnit.Days : null;
        }

        return stated.Count == 1 ? stated[0] : null;
    }

    private static TimeRecipe In(TimeUnit unit, params ColumnProfile[] columns) =>
        new() { Columns = [.. columns.Select(column => column.Name)], Unit = unit };

    private static OutcomeProposal Overall(
        string source,
        TimeRecipe time,
        ColumnProfile status,
        string[] dead,
        string[] alive
    )
    {
        var outcome = Events.Deaths(new() { Time = time, Causes = [] }, RuleOn(status, dead), RuleOn(status, alive));
        return new(outcome, status.Name) { Source = source };
    }

    private static OutcomeRecipe ByCause(TimeRecipe time, Rule cancer, Rule other, Rule alive) =>
        new()
        {
            Time = time,
            Causes = [new("cancer", cancer, "death from the cancer"), new("other", other, "death from other causes")],
            Censored = alive,
            EventFree = "alive",
        };
}
