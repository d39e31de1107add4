using PredictionWeb.Charts;
using PredictionWeb.Fitting.Description;
using PredictionWeb.Fitting.Estimators;
using PredictionWeb.Reports.Effects;

namespace PredictionWeb.Reports.Descriptions;

/// <summary>A cohort's description as tables, the same on a page and in a terminal.</summary>
internal static class DescriptionTables
{
    /// <summary>The tables that have rows, in the order of reading.</summary>
    public static IEnumerable<EffectTable> All(CohortDescription description)
    {
        EffectTable[] tables =
        [
            Survival(description),
            AtRisk(description),
            Incidence(description),
            Ratios(description),
            Tests(description),
        ];
        return tables.Where(table => table.Rows.Any());
    }

    /// <summary>The observed survival of each level at the <see cref="UsualTime"/>.</summary>
    public static EffectTable Survival(CohortDescription description)
    {
        var time = UsualTime(description);
        string[] header = ["Covariate", "Level", "Patients", "Events", $"At {Prose.Years(time)}"];
        string[] Cells(ObservedSurvival group) =>
            [$"{group.Patients:N0}", $"{group.Events:N0}", Figures.AtTime(group.Survival, time, Percent)];
        var title = $"{Prose.Capitalised(description.Outcome.EventFree)}, by the Kaplan-Meier method";
        return new(title, header, RowsByLevel(description, Cells), TextColumns: 2);
    }

    public static EffectTable AtRisk(CohortDescription description)
    {
        string[] header = ["Covariate", "Level", .. description.Times.Select(Prose.Number)];
        var rows = RowsByLevel(description, group => [.. group.AtRisk.Select(count => $"{count:N0}")]);
        return new($"Patients at risk, by years since {description.Origin}", header, rows, TextColumns: 2);
    }

    public static EffectTable Incidence(CohortDescription description)
    {
        var rows = new List<string[]>();
        foreach (var (cause, observed) in description.Causes)
        {
            foreach (var time in observed.Risk?.Times ?? [])
            {
                var risk = Figures.AtTime(observed.Risk!, time, Percent);
                var lost = Figures.AtTime(observed.TimeLost!, time, years => Figures.Value(years, Measure.Years));
                rows.Add([description.Outcome.LabelOf(cause), Prose.Number(time), risk, lost]);
            }
        }

        return new("Cumulative incidence and time lost", ["Cause", "By year", "Incidence", "Years lost"], rows);
    }

    public static EffectTable Ratios(CohortDescription description)
    {
        static string Cell(Ratio? ratio) =>
            ratio is null ? "" : $"{ratio.Estimate:0.00} ({ratio.Lower:0.00} to {ratio.Upper:0.00})";
        var rows = RatioRow
            .Of(description)
            .Select(row => new[] { row.Covariate, row.Comparison, Cell(row.Alone), Cell(row.Together) });
        string[] header = ["Covariate", "Comparison", RatioRow.AloneTitle, RatioRow.TogetherTitle];
        return new("Cox hazard ratios", header, rows, TextColumns: 2);
    }

    public static EffectTable Tests(CohortDescription description)
    {
        string[] header = ["Covariate", "Log-rank χ²", "df", "p", "Proportional hazards χ²", "df", "p"];
        var rows = new List<string[]>();
        foreach (var covariate in description.Covariates.Values)
        {
            rows.Add([covariate.Label, .. TestCells(covariate.LogRank), .. TestCells(covariate.Proportionality)]);
        }

        if (description.Cox.Proportionality is { } global && rows.Count > 1)
        {
            rows.Add(["All together", .. TestCells(null), .. TestCells(global)]);
        }

        var title = "Tests. A small p means that the levels differ (log-rank), or that a ratio changes with time";
        return new(title, header, rows);
    }

    /// <summary>The round time nearest to 5 years among those to which the cohort was well followed.</summary>
    public static double UsualTime(CohortDescription description)
    {
        const double UsualHorizon = 5;
        var followed = description.Times.Where(time => time > 0 && time <= description.Cohort.WellFollowedUntil);
        return HeadlineChoice.Nearest([.. followed.DefaultIfEmpty(description.Times[1])], UsualHorizon);
    }

    private static List<string[]> RowsByLevel(CohortDescription description, Func<ObservedSurvival, string[]> cells)
    {
        List<string[]> rows =
        [
            ["All patients", "", .. cells(description.Overall)],
        ];
        foreach (var covariate in description.Covariates.Values)
        {
            foreach (var (level, group) in covariate.Levels ?? [])
            {
                rows.Add([covariate.Label, level, .. cells(group)]);
            }
        }

        return rows;
    }

    private static string[] TestCells(ChiSquaredTest? test) =>
        test is null ? ["", "", ""] : [$"{test.Statistic:0.00}", $"{test.Df}", Figures.P(test.P)];

    private static string Percent(double share) => Figures.Value(share, Measure.Probability);
}
