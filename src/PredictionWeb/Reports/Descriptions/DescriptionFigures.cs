using PredictionWeb.Charts;
using PredictionWeb.Fitting.Description;

namespace PredictionWeb.Reports.Descriptions;

/// <summary>The figures of a cohort's description.</summary>
internal static class DescriptionFigures
{
    private const int MostLevels = 8;

    /// <summary>With more curves than this, their bands would hide one another.</summary>
    private const int MostBands = 3;

    private const int ColoursPerStroke = 4;
    private const int RowsPerForest = 14;

    public static IEnumerable<Chart> All(CohortDescription description) =>
        [.. Survival(description), .. Incidence(description), .. Forest(description)];

    /// <summary>The curve of all patients, then those of each covariate's levels.</summary>
    public static IEnumerable<AtRiskChart> Survival(CohortDescription description)
    {
        var title = $"{description.Outcome.Staying}, all patients";
        var everybody = new Series("All", description.Overall.Survival, Palette.EventFree, Joining: Joining.Steps);
        var overall = SurvivalChart(description, title, [everybody], [description.Overall]);
        var grouped = description.Covariates.Values.Where(covariate => covariate.Levels?.Count > 1);
        return grouped.Select(covariate => SurvivalByLevel(description, covariate)).Prepend(overall);
    }

    /// <summary>
    /// Each cause's incidence. The area under it, up to the usual time, is the time lost to that cause.
    /// </summary>
    public static IEnumerable<LineChart> Incidence(CohortDescription description)
    {
        var horizon = DescriptionTables.UsualTime(description);
        foreach (var (index, cause) in description.Outcome.Causes.Index())
        {
            var observed = description.Causes[cause.Name];
            var curve = observed.Incidence;
            var within = curve.At(curve.Times.Where(time => Times.AtMost(time, horizon)));
            var area = within with { Lower = new double[within.Times.Length], Upper = within.Estimate };
            yield return new()
            {
                Title = $"Cumulative incidence of {cause.Label}",
                Source = DescribeArea(observed.TimeLost, horizon),
                XLabel = TimeLabel(description),
                YLabel = "Share of patients",
                Series =
                [
                    new("", area, Palette.Cause(index), Joining: Joining.Steps),
                    new(Prose.Capitalised(cause.Label), curve, Palette.Cause(index), Joining: Joining.Steps),
                ],
                Mark = horizon,
                Percent = true,
            };
        }
    }

    /// <summary>The hazard ratios, in several figures if there are many.</summary>
    public static IEnumerable<ForestChart> Forest(CohortDescription description)
    {
        foreach (var rows in RatioRow.Of(description).Chunk(RowsPerForest))
        {
            ForestSeries[] series =
            [
                new(RatioRow.AloneTitle, Palette.Scenario(1), Array.ConvertAll(rows, row => row.Alone)),
                new(RatioRow.TogetherTitle, Palette.Scenario(0), Array.ConvertAll(rows, row => row.Together)),
            ];
            yield return new()
            {
                Title = "Cox hazard ratios",
                Source = $"{Size([description.Overall])} Bars are 95% confidence intervals.",
                XLabel = "Hazard ratio",
                YLabel = "",
                Rows = Array.ConvertAll(rows, row => $"{row.Covariate}: {row.Comparison}"),
                Series = Array.FindAll(series, analysis => analysis.Ratios.Any(ratio => ratio is not null)),
            };
        }
    }

    private static AtRiskChart SurvivalByLevel(CohortDescription description, CovariateDescription covariate)
    {
        var levels = covariate.Levels!;
        var largest = levels.Keys.OrderByDescending(level => levels[level].Patients).Take(MostLevels);
        string[] shown = [.. levels.Keys.Intersect(largest)];
        var groups = Array.ConvertAll(shown, level => levels[level]);
        var series = shown.Select((level, index) => LevelSeries(level, groups[index].Survival, index, shown.Length));

        var title = $"{description.Outcome.Staying} by {Prose.Lower(covariate.Label)}";
        var chart = SurvivalChart(description, title, [.. series], groups);
        var test = covariate.LogRank is { } logRank ? $" Log-rank p: {Figures.P(logRank.P)}." : "";
        var omitted = shown.Length < levels.Count ? $" The {MostLevels} largest levels are shown." : "";
        return chart with { Source = chart.Source + test + omitted };
    }

    private static string DescribeArea(Curve? timeLost, double horizon)
    {
        static string Years(double years) => Figures.Value(years, Measure.Years);
        var meaning = $"The shaded area is the mean time lost by year {Prose.Number(horizon)}";
        return timeLost?.IndexOf(horizon) >= 0
            ? $"{meaning}, in years: {Figures.AtTime(timeLost, horizon, Years)}."
            : $"{meaning}.";
    }

    private static Series LevelSeries(string level, Curve curve, int index, int count)
    {
        var shown = count <= MostBands ? curve : new(curve.Times, curve.Estimate);
        var stroke = index < ColoursPerStroke ? Stroke.Solid : Stroke.Dashed;
        return new(level, shown, Palette.Scenario(index), stroke, Joining.Steps);
    }

    private static AtRiskChart SurvivalChart(
        CohortDescription description,
        string title,
        Series[] series,
        ObservedSurvival[] groups
    ) =>
        new()
        {
            Title = title,
            Source = $"Kaplan-Meier method. {Size(groups)}",
            XLabel = TimeLabel(description),
            YLabel = Prose.Capitalised(description.Outcome.EventFree),
            Series = series,
            XRange = new(0, description.Overall.Survival.Times[^1]),
            YRange = new(0, 1),
            Percent = true,
            CountedAt = description.Times,
            AtRisk = [.. series.Zip(groups, (line, group) => new AtRiskRow(line.Label, line.Colour, group.AtRisk))],
        };

    private static string TimeLabel(CohortDescription description) => $"Years since {description.Origin}";

    private static string Size(ObservedSurvival[] groups)
    {
        var patients = Prose.Count(groups.Sum(group => group.Patients), "patient");
        return $"{patients}, {Prose.Count(groups.Sum(group => group.Events), "event")}.";
    }
}
