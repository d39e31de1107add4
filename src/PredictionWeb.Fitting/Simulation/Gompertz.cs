using MathNet.Numerics.Integration;

namespace PredictionWeb.Fitting.Simulation;

/// <summary>
/// The hazard Rate × exp(Shape × t), with a shape that is not 0. Under a negative shape some never have the event.
/// </summary>
public readonly record struct Gompertz(double Rate, double Shape)
{
    private const int QuadratureNodes = 64;

    public double Survival(double time) => Math.Exp(-Rate * (Math.Exp(Shape * time) - 1) / Shape);

    /// <summary>The area under 1 - survival up to the horizon.</summary>
    public double TimeLost(double horizon)
    {
        var self = this;
        return GaussLegendreRule.Integrate(time => 1 - self.Survival(time), 0, horizon, QuadratureNodes);
    }

    /// <summary>By inversion; infinite for those who never have the event.</summary>
    public double Draw(Random random)
    {
        var growth = 1 - Shape * Math.Log(random.NextDouble()) / Rate;
        return growth > 0 ? Math.Log(growth) / Shape : double.PositiveInfinity;
    }

    /// <summary>
    /// As a subdistribution hazard: those who never have cause 1 have cause 2, after an exponential time.
    /// </summary>
    public (double Time, int Cause) DrawCompeting(Random random, double otherRate)
    {
        var time = Draw(random);
        if (time < double.PositiveInfinity)
        {
            return (time, Cause: 1);
        }

        return (-Math.Log(random.NextDouble()) / otherRate, Cause: 2);
    }
}
