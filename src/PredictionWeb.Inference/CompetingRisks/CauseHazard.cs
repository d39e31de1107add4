namespace PredictionWeb.Inference.CompetingRisks;

/// <summary>One patient's hazard of one cause, as a function of time and of a few local parameters.</summary>
public abstract class CauseHazard
{
    public abstract int Parameters { get; }

    /// <summary>Which of the model's independent blocks of coefficients the hazard rests on.</summary>
    public abstract int Block { get; }

    /// <summary>
    /// The hazard per year. Its derivatives in the local parameters go to <paramref name="gradient"/> unless that is
    /// empty.
    /// </summary>
    public abstract double At(double time, Span<double> gradient);

    /// <summary>Turns derivatives in the local parameters into derivatives in the block's coefficients.</summary>
    public abstract double[] InCoefficients(ReadOnlySpan<double> gradient);
}
