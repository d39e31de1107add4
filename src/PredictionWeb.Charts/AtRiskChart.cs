using PredictionWeb.Inference;
using ScottPlot;

namespace PredictionWeb.Charts;

/// <summary>One group's numbers at risk, in the colour of its curve.</summary>
public sealed record AtRiskRow(string Label, string Colour, int[] Counts);

/// <summary>Survival curves, with the numbers at risk in rows beneath them.</summary>
public sealed record AtRiskChart : LineChart
{
    /// <summary>The height of a row, where the curves take a height of 1.</summary>
    private const double RowHeight = 0.075;

    /// <summary>
    /// The space at each side, as a share of the time axis, so that the outer numbers are drawn whole.
    /// </summary>
    private const double SideMargin = 0.05;

    private const int ProbabilityTicks = 5;
    private const int LongestLabel = 22;

    /// <summary>The times of the <see cref="AtRiskRow.Counts"/>, which are also the ticks of the time axis.</summary>
    public required double[] CountedAt { get; init; }

    public required IReadOnlyList<AtRiskRow> AtRisk { get; init; }

    protected override void AddTo(Plot plot, int width, bool standalone)
    {
        base.AddTo(plot, width, standalone);
        var end = plot.Axes.GetLimits().Right;
        plot.Axes.SetLimits(-SideMargin * end, (1 + SideMargin) * end, HeightOf(AtRisk.Count), 1 + RowHeight / 2);
        plot.HideGrid();
        plot.Add.HorizontalLine(0, 1, Color.FromHex(Palette.Muted));

        var labels = RoundValues(new(0, 1), ProbabilityTicks).ToDictionary(share => share, Percentage);
        AddText(plot, "Number at risk", -SideMargin * end / 2, HeightOf(-1), Palette.Muted).Alignment =
            Alignment.MiddleLeft;
        foreach (var (index, row) in AtRisk.Index())
        {
            labels[HeightOf(index)] = Plain(row.Label, LongestLabel);
            foreach (var (time, count) in CountedAt.Zip(row.Counts))
            {
                AddText(plot, $"{count:N0}", time, HeightOf(index), row.Colour);
            }
        }

        plot.Axes.Left.TickGenerator = Ticks(labels.Keys, height => labels[height]);
        plot.Axes.Bottom.TickGenerator = Ticks(CountedAt, Prose.Number);
    }

    /// <summary>The heading is row -1, and lies just below the curves.</summary>
    private static double HeightOf(int row) => -RowHeight * (row + 1.75);

    private static ScottPlot.Plottables.Text AddText(Plot plot, string words, double x, double y, string colour)
    {
        var text = plot.Add.Text(words, x, y);
        text.Alignment = Alignment.MiddleCenter;
        text.LabelFontColor = Color.FromHex(colour);
        text.LabelFontName = ChartFont.Name;
        text.LabelFontSize = 12;
        return text;
    }
}
