using System.Numerics.Tensors;

namespace PredictionWeb.Inference.CompetingRisks;

/// <summary>
/// Follows one patient forward in time: S = exp(-Σ ∫ h_k), CIF_k = ∫ S h_k and RMTL_k = ∫ CIF_k, with their
/// derivatives. Each panel is a five-point Gauss collocation step, halved until the hazards vary little across it. The
/// causes share out exactly what survival loses, so that the probabilities sum to 1.
/// </summary>
public sealed class Incidence
{
    private const int Nodes = GaussLegendre.Nodes;
    private const int DeepestHalving = 24;

    // A panel is halved according to the cumulative hazard that it would add at the rate of each of its nodes.
    private const double NegligibleRate = 1e-7;
    private const double SmallRate = 1e-3;
    private const double MaxTotalRate = 1;
    private const double MaxRateRatio = 3;
    private const double MaxSmallRateRatio = 40;
    private const double MaxLogTimeWidth = 2;

    /// <summary>Beyond this cumulative hazard, survival is too small for the width of a panel to matter.</summary>
    private const double ExhaustedHazard = 40;

    private static readonly double[] Points = GaussLegendre.Points;
    private static readonly double[] Weights = GaussLegendre.Weights;
    private static readonly double[][] PartialWeights = GaussLegendre.PartialWeights;

    private readonly CauseHazard[] causes;
    private readonly double[] knots;
    private readonly bool logTime;
    private readonly bool gradients;

    /// <summary>Where each cause's parameters start in a gradient; the last entry is their total.</summary>
    private readonly int[] start;
    private readonly double[] nodeTimes = new double[Nodes];
    private readonly double[] nodeSurvival = new double[Nodes];
    private readonly double[][] rates;
    private readonly double[][] rateGradients;
    private readonly double[] incidence;

    /// <summary>∫ u dCIF(u) for each cause.</summary>
    private readonly double[] moment;
    private readonly double[] cumulativeGradient;
    private readonly double[][] incidenceGradient;
    private readonly double[][] momentGradient;
    private (double Time, double[] Hazards)? beginning;
    private double cumulative;

    /// <summary>
    /// Starts at time 0. Panels end at the ascending <paramref name="knots"/>. With <paramref name="logTime"/> they are
    /// laid out in log time, which suits hazards that are unbounded at 0; then call <see cref="BeginAt"/> first.
    /// </summary>
    public Incidence(CauseHazard[] causes, double[] knots, bool logTime, bool gradients)
    {
        this.causes = causes;
        this.knots = knots;
        this.logTime = logTime;
        this.gradients = gradients;
        start = new int[causes.Length + 1];
        for (var k = 0; k < causes.Length; k++)
        {
            start[k + 1] = start[k] + (gradients ? causes[k].Parameters : 0);
        }

        var parameters = start[^1];
        incidence = new double[causes.Length];
        moment = new double[causes.Length];
        rates = Rows(Nodes, causes.Length);
        cumulativeGradient = new double[parameters];
        rateGradients = Rows(Nodes, parameters);
        incidenceGradient = Rows(causes.Length, parameters);
        momentGradient = Rows(causes.Length, parameters);
    }

    public double Time { get; private set; }

    public double Survival => Math.Exp(-cumulative);

    /// <summary>The first time at which a fitted hazard was negative and was taken as 0.</summary>
    public double? NegativeFrom { get; private set; }

    public double Cif(int cause) => Math.Min(incidence[cause], 1);

    /// <summary>∫ CIF = t CIF(t) - ∫ u dCIF(u).</summary>
    public double Rmtl(int cause) => Math.Clamp(Time * incidence[cause] - moment[cause], 0, Time);

    public double[]?[] SurvivalGradient(int blocks) =>
        InBlocks(cumulativeGradient, -Survival, cumulativeGradient, 0, blocks);

    public double[]?[] CifGradient(int cause, int blocks) =>
        InBlocks(incidenceGradient[cause], 1, momentGradient[cause], 0, blocks);

    public double[]?[] RmtlGradient(int cause, int blocks) =>
        InBlocks(incidenceGradient[cause], Time, momentGradient[cause], -1, blocks);

    /// <summary>
    /// Names a time by which each cause has only the given, very small cumulative hazard. Quadrature begins there.
    /// </summary>
    public void BeginAt(double time, double[] cumulativeHazards) => beginning = (time, cumulativeHazards);

    public void AdvanceTo(double time)
    {
        if (Time == 0 && time > 0 && beginning is { } initial)
        {
            JumpTo(initial.Time, initial.Hazards);
        }

        foreach (var knot in knots)
        {
            if (knot > Time && knot < time)
            {
                Integrate(knot, 0);
            }
        }

        if (time > Time)
        {
            Integrate(time, 0);
        }
    }

    private void JumpTo(double time, double[] cumulativeHazards)
    {
        Time = time;
        cumulative = cumulativeHazards.Sum();
        for (var k = 0; k < causes.Length; k++)
        {
            incidence[k] = cumulative > 0 ? (1 - Survival) * cumulativeHazards[k] / cumulative : 0;
            moment[k] = incidence[k] * time / 2;
        }
    }

    private void Integrate(double to, int depth)
    {
        var from = logTime ? Math.Log(Time) : Time;
        var width = logTime ? Math.Log(to / Time) : to - Time;
        EvaluateRates(from, width, withGradients: false);
        if (depth < DeepestHalving && TooCoarse(width))
        {
            var middle = from + width / 2;
            Integrate(logTime ? Math.Exp(middle) : middle, depth + 1);
            Integrate(to, depth + 1);
            return;
        }

        if (gradients)
        {
            EvaluateRates(from, width, withGradients: true);
        }

        Step();
        Time = to;
    }

    /// <summary>
    /// Each hazard at each node, times the years that the whole panel would span at that node's pace.
    /// </summary>
    private void EvaluateRates(double from, double width, bool withGradients)
    {
        for (var node = 0; node < Nodes; node++)
        {
            var x = from + width * Points[node];
            var time = logTime ? Math.Exp(x) : x;
            nodeTimes[node] = time;
            var years = logTime ? width * time : width;
            for (var k = 0; k < causes.Length; k++)
            {
                var gradient = withGradients ? rateGradients[node].AsSpan(start[k]..start[k + 1]) : default;
                var hazard = causes[k].At(time, gradient);
                if (hazard < 0)
                {
                    NegativeFrom = Math.Min(NegativeFrom ?? time, time);
                    gradient.Clear();
                }

                rates[node][k] = Math.Max(hazard, 0) * years;
            }

            if (withGradients)
            {
                TensorPrimitives.Multiply(rateGradients[node], years, rateGradients[node]);
            }
        }
    }

    private bool TooCoarse(double width)
    {
        var total = 0.0;
        var uneven = false;
        for (var k = 0; k < causes.Length; k++)
        {
            var least = double.PositiveInfinity;
            var most = 0.0;
            foreach (var node in rates)
            {
                least = Math.Min(least, node[k]);
                most = Math.Max(most, node[k]);
            }

            total += most;
            var maxRatio = most < SmallRate ? MaxSmallRateRatio : MaxRateRatio;
            uneven |= most > NegligibleRate && most > maxRatio * least;
        }

        var tooWide = logTime && width > MaxLogTimeWidth && total > SmallRate;
        return cumulative < ExhaustedHazard && (total > MaxTotalRate || uneven || tooWide);
    }

    private void Step()
    {
        Span<double> totals = stackalloc double[Nodes];
        var panelHazard = 0.0;
        for (var node = 0; node < Nodes; node++)
        {
            foreach (var rate in rates[node])
            {
                totals[node] += rate;
            }

            panelHazard += Weights[node] * totals[node];
        }

        var quadratureLoss = 0.0;
        for (var node = 0; node < Nodes; node++)
        {
            var hazardToNode = 0.0;
            for (var other = 0; other < Nodes; other++)
            {
                hazardToNode += PartialWeights[node][other] * totals[other];
            }

            nodeSurvival[node] = Weights[node] * Math.Exp(-cumulative - Math.Max(hazardToNode, 0));
            quadratureLoss += nodeSurvival[node] * totals[node];
        }

        var correction = quadratureLoss > 0 ? (Survival - Math.Exp(-cumulative - panelHazard)) / quadratureLoss : 0;
        for (var node = 0; node < Nodes; node++)
        {
            for (var k = 0; k < causes.Length; k++)
            {
                var share = correction * nodeSurvival[node] * rates[node][k];
                incidence[k] += share;
                moment[k] += share * nodeTimes[node];
            }
        }

        if (gradients)
        {
            StepGradients();
        }

        cumulative += panelHazard;
    }

    /// <summary>
    /// ∂(S h_k) = S ∂h_k - S h_k ∂H, where ∂H at a node is ∂H so far plus the panel's part up to that node.
    /// </summary>
    private void StepGradients()
    {
        for (var k = 0; k < causes.Length; k++)
        {
            SubtractEarlierHazard(k);
            for (var source = 0; source < Nodes; source++)
            {
                AddNodeGradient(k, source);
            }
        }

        for (var node = 0; node < Nodes; node++)
        {
            Add(cumulativeGradient, Weights[node], rateGradients[node]);
        }
    }

    /// <summary>The part of -S h_k ∂H that comes from before this panel.</summary>
    private void SubtractEarlierHazard(int cause)
    {
        var mass = 0.0;
        var timedMass = 0.0;
        for (var node = 0; node < Nodes; node++)
        {
            var density = nodeSurvival[node] * rates[node][cause];
            mass += density;
            timedMass += density * nodeTimes[node];
        }

        Add(incidenceGradient[cause], -mass, cumulativeGradient);
        Add(momentGradient[cause], -timedMass, cumulativeGradient);
    }

    /// <summary>The parts of -S h_k ∂H and of S ∂h_k that come from the hazards at one node.</summary>
    private void AddNodeGradient(int cause, int source)
    {
        var mass = 0.0;
        var timedMass = 0.0;
        for (var node = 0; node < Nodes; node++)
        {
            var density = nodeSurvival[node] * rates[node][cause] * PartialWeights[node][source];
            mass += density;
            timedMass += density * nodeTimes[node];
        }

        var gradient = rateGradients[source];
        Add(incidenceGradient[cause], -mass, gradient);
        Add(momentGradient[cause], -timedMass, gradient);

        var parameters = start[cause]..start[cause + 1];
        var causeGradient = gradient.AsSpan(parameters);
        Add(incidenceGradient[cause].AsSpan(parameters), nodeSurvival[source], causeGradient);
        Add(momentGradient[cause].AsSpan(parameters), nodeSurvival[source] * nodeTimes[source], causeGradient);
    }

    private double[]?[] InBlocks(double[] first, double firstFactor, double[] second, double secondFactor, int blocks)
    {
        var local = new double[first.Length];
        Add(local, firstFactor, first);
        Add(local, secondFactor, second);
        var result = new double[]?[blocks];
        for (var k = 0; k < causes.Length; k++)
        {
            result[causes[k].Block] = causes[k].InCoefficients(local.AsSpan(start[k]..start[k + 1]));
        }

        return result;
    }

    private static void Add(Span<double> sum, double factor, ReadOnlySpan<double> values) =>
        TensorPrimitives.MultiplyAdd(values, factor, sum, sum);

    private static double[][] Rows(int count, int length)
    {
        var rows = new double[count][];
        for (var i = 0; i < count; i++)
        {
            rows[i] = new double[length];
        }

        return rows;
    }
}
