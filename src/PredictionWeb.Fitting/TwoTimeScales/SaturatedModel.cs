using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.TwoTimeScales;

/// <summary>
/// The model with a rate for each of its <c>Cells</c>, against which a surface's deviance is measured.
/// </summary>
public sealed record SaturatedModel(int Cells, double LogLikelihood)
{
    /// <summary>One cell's y log(rate) - rate × exposure at its own best rate.</summary>
    public static double OfCell(double events, double exposure) =>
        events > 0 ? events * Math.Log(events / exposure) - events : 0;

    /// <summary>With a cell for each bin that has exposure.</summary>
    public static SaturatedModel OfBins(double[][] events, double[][] exposure)
    {
        IEnumerable<(double Years, double Events)> cells = exposure
            .SelectMany(row => row)
            .Zip(events.SelectMany(row => row));
        var exposed = cells.Where(cell => cell.Years > 0).ToList();
        return new(exposed.Count, exposed.Sum(cell => OfCell(cell.Events, cell.Years)));
    }

    /// <summary>The criteria of a fit whose penalised log-likelihood is ℓ - <paramref name="roughness"/> / 2.</summary>
    public Smoothing Judge(double penalised, double roughness, double effectiveDimension, double[] log10Rho)
    {
        var deviance = 2 * (LogLikelihood - penalised) - roughness;
        var bic = deviance + effectiveDimension * Math.Log(Cells);
        var aic = deviance + 2 * effectiveDimension;
        return new(effectiveDimension, bic, aic, log10Rho);
    }
}
