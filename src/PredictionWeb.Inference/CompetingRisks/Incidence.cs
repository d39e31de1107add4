using System.Numerics.Tensors;

namespace PredictionWeb.Inference.CompetingRisks;

/// <summary>
/// Follows one patient forward in time: S = exp(-Σ ∫ h_k), CIF_k = ∫ S h_k and RMTL_k = ∫ CIF_k, with their derivatives.
/// Each panel is a five-point Gauss collocation step, halved until the hazards vary little across it. The causes share out
/// exactly what survival loses, so that the probabilities sum to 1.
/// </summary>
public sealed class Incidence
{
    private const int Nodes = 5;
    private const int DeepestHalving = 24;
    private static readonly double[] Points =
    [
        0.04691007703066800,
        0.23076534494715845,
        0.5,
        0.76923465505284155,
        0.95308992296933200,
    ];
    private static readonly double[] Weights =
    [
        0.11846344252809454,
        0.23931433524968323,
        0.28444444444444444,
        0.23931433524968323,
        0.11846344252809454,
    ];
    private static readonly double[][] Partial = [.. Points.Select(PartialWeights)];

    private readonly CauseHazard[] causes;
    private readonly double[] knots;
    private readonly bool logTime;
    private readonly bool gradients;
    private readonly int[] start;
    private readonly double[] nodeTimes = new double[Nodes];
    private readonly double[] nodeSurvival = new double[Nodes];
    private readonly double[][] rates;
    private readonly double[][] rateGradients;
    private readonly double[] incidence;
    private readonly double[] moment;
    private readonly double[] cumulativeGradient;
    private readonly double[][] incidenceGradient;
    private readonly double[][] momentGradient;
    private (double Time, double[] Hazards)? beginning;
    private double cumulative;

    /// <summary>
    /// Starts at time 0. Panels end at the ascending <paramref name="knots"/>. With <paramref name="logTime"/> they are laid
    /// out in log time, which suits hazards that are unbounded at 0; then call <see cref="BeginAt"/> first.
    /// </summary>
    public Incidence(CauseHazard[] causes, double[] knots, bool logTime, bool gradients)
    {
        (this.causes, this.knots, this.logTime, this.gradients) = (causes, knots, logTime, gradients);
        start = new int[causes.Length + 1];
        for (var k = 0; k < causes.Length; k++)
        {
            start[k + 1] = start[k] + (gradients ? causes[k].Parameters : 0);
        }

        (incidence, moment, cumulativeGradient) = (
            new double[causes.Length],
            new double[causes.Length],
            new double[start[^1]]
        );
        (rates, rateGradients) = (Rows(Nodes, causes.Length), Rows(Nodes, start[^1]));
        (incidenceGradient, momentGradient) = (Rows(causes.Length, start[^1]), Rows(causes.Length, start[^1]));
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

    /// <summary>Names a time by which each cause has gathered only the given, very small cumulative hazard. Quadrature begins there.</summary>
    public void BeginAt(double time, double[] cumulativeHazards) => beginning = (time, cumulativeHazards);

    public void AdvanceTo(double time)
    {
        if (Time == 0 && time > 0 && beginning is var (first, hazards))
        {
            (Time, cumulative) = (first, hazards.Sum());
            for (var k = 0; k < causes.Length; k++)
            {
                incidence[k] = cumulative > 0 ? (1 - Survival) * hazards[k] / cumulative : 0;
                moment[k] = incidence[k] * first / 2;
            }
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

    private void Integrate(double to, int depth)
    {
        var (from, width) = logTime ? (Math.Log(Time), Math.Log(to / Time)) : (Time, to - Time);
        EvaluateRates(from, width, withGradients: false);
        if (depth < DeepestHalving && TooCoarse(width))
        {
            Integrate(logTime ? Math.Exp(from + width / 2) : from + width / 2, depth + 1);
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

    /// <summary>Each hazard at each node, times the years that the whole panel would span at that node's pace.</summary>
    private void EvaluateRates(double from, double width, bool withGradients)
    {
        for (var node = 0; node < Nodes; node++)
        {
            var x = from + width * Points[node];
            var time = nodeTimes[node] = logTime ? Math.Exp(x) : x;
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
            var (least, most) = (double.PositiveInfinity, 0.0);
            foreach (var node in rates)
            {
                (least, most) = (Math.Min(least, node[k]), Math.Max(most, node[k]));
            }

            total += most;
            uneven |= most > 1e-7 && most > (most < 1e-3 ? 40 : 3) * least;
        }

        return cumulative < 40 && (total > 1 || uneven || (logTime && width > 2 && total > 1e-3));
    }

    private void Step()
    {
        Span<double> totals = stackalloc double[Nodes];
        var gathered = 0.0;
        for (var node = 0; node < Nodes; node++)
        {
            foreach (var rate in rates[node])
            {
                totals[node] += rate;
            }

            gathered += Weights[node] * totals[node];
        }

        var leaving = 0.0;
        for (var node = 0; node < Nodes; node++)
        {
            var sofar = 0.0;
            for (var other = 0; other < Nodes; other++)
            {
                sofar += Partial[node][other] * totals[other];
            }

            nodeSurvival[node] = Weights[node] * Math.Exp(-cumulative - Math.Max(sofar, 0));
            leaving += nodeSurvival[node] * totals[node];
        }

        var exact = leaving > 0 ? (Survival - Math.Exp(-cumulative - gathered)) / leaving : 0;
        for (var node = 0; node < Nodes; node++)
        {
            for (var k = 0; k < causes.Length; k++)
            {
                var share = exact * nodeSurvival[node] * rates[node][k];
                incidence[k] += share;
                moment[k] += share * nodeTimes[node];
            }
        }

        if (gradients)
        {
            StepGradients();
        }

        cumulative += gathered;
    }

    /// <summary>∂(S h_k) = S ∂h_k - S h_k ∂H, where ∂H at a node is ∂H so far plus the panel's part up to that node.</summary>
    private void StepGradients()
    {
        for (var k = 0; k < causes.Length; k++)
        {
            var own = start[k]..start[k + 1];
            for (var source = -1; source < Nodes; source++)
            {
                var (plain, timed) = (0.0, 0.0);
                for (var node = 0; node < Nodes; node++)
                {
                    var density = nodeSurvival[node] * rates[node][k] * (source < 0 ? 1 : Partial[node][source]);
                    (plain, timed) = (plain + density, timed + density * nodeTimes[node]);
                }

                var gradient = source < 0 ? cumulativeGradient : rateGradients[source];
                Add(incidenceGradient[k], -plain, gradient);
                Add(momentGradient[k], -timed, gradient);
                if (source >= 0)
                {
                    Add(incidenceGradient[k].AsSpan(own), nodeSurvival[source], gradient.AsSpan(own));
                    Add(momentGradient[k].AsSpan(own), nodeSurvival[source] * nodeTimes[source], gradient.AsSpan(own));
                }
            }
        }

        for (var node = 0; node < Nodes; node++)
        {
            Add(cumulativeGradient, Weights[node], rateGradients[node]);
        }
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

    /// <summary>The integral from 0 to <paramref name="end"/> of each node's Lagrange polynomial.</summary>
    private static double[] PartialWeights(double end) =>
        [
            .. Points.Select(node =>
                Enumerable
                    .Range(0, Nodes)
                    .Sum(i =>
                        end
                        * Weights[i]
                        * Points
                            .Where(other => other != node)
                            .Aggregate(1.0, (product, other) => product * (end * Points[i] - other) / (node - other))
                    )
            ),
        ];
}
