using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Inference.Imputation;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Fills a cohort's gaps from each patient's other values, under a Normal model of the linear columns. The outcome is
/// not used, so a gap in the cohort is treated like an unknown in a request.
/// </summary>
internal sealed class Imputer
{
    private const int MostIterations = 50;

    /// <summary>EM stops when no mean or covariance moves by more than this, in standard deviations.</summary>
    private const double Settled = 1e-3;

    private readonly Variable[] variables;
    private readonly Range[] layout;

    /// <summary>The linear columns, as <c>columns[column][patient]</c>.</summary>
    private readonly double[][] columns;
    private readonly GapPattern[] patterns;

    private Imputer(Variable[] variables)
    {
        this.variables = variables;
        layout = JointNormal.Layout(Array.ConvertAll(variables, variable => variable.Covariate));
        columns = [.. variables.SelectMany(LinearColumnsOf)];
        patterns = Patterns();
    }

    private int Patients => variables[0].Values.Length;

    /// <summary>The covariates, each with its part of the model that EM fits to the patients. An onset has no part.</summary>
    public static Covariate[] WithDistributions(IReadOnlyList<Variable> variables)
    {
        Variable[] members = [.. variables.Where(variable => !variable.Covariate.Onset)];
        var distributions = members.Length == 0 ? [] : new Imputer(members).Distributions();
        return
        [
            .. variables.Select(variable =>
                variable.Covariate with
                {
                    Distribution = distributions.GetValueOrDefault(variable.Covariate.Name),
                }
            ),
        ];
    }

    /// <summary>
    /// The variables with their gaps filled in, by the model that their covariates store. A covariate that has no part
    /// in such a model gets its average, as it would in a request; without that too, its gaps stay open.
    /// </summary>
    public static Variable[] Fill(IReadOnlyList<Variable> variables)
    {
        Variable[] members = [.. variables.Where(variable => variable.Covariate.Distribution is not null)];
        var isNeeded = Array.Exists(members, variable => variable.AwaitsImputation);
        var filled = (isNeeded ? new Imputer(members).Filled() : []).ToDictionary(variable => variable.Covariate.Name);
        return
        [
            .. variables.Select(variable => filled.GetValueOrDefault(variable.Covariate.Name) ?? WithAverage(variable)),
        ];
    }

    private static Variable WithAverage(Variable variable)
    {
        if (!variable.AwaitsImputation || variable.Covariate.Average is not { } average)
        {
            return variable;
        }

        return variable.Imputed(
            Array.ConvertAll(variable.Values, value => double.IsNaN(value) ? average.Value : value),
            Array.ConvertAll(variable.Gaps!, isGap => isGap ? average.Columns : null)
        );
    }

    private static double[][] LinearColumnsOf(Variable variable)
    {
        var linear = Matrix.Zero(variable.Covariate.LinearWidth, variable.Values.Length);
        var row = new double[linear.Length];
        for (var i = 0; i < variable.Values.Length; i++)
        {
            if (variable.Gaps?[i] == true)
            {
                continue;
            }

            LinearColumns.Write(variable.Covariate, variable.Values[i], row);
            for (var column = 0; column < linear.Length; column++)
            {
                linear[column][i] = row[column];
            }
        }

        return linear;
    }

    /// <summary>The patients who have gaps, grouped by the covariates that they lack.</summary>
    private GapPattern[] Patterns()
    {
        List<(int[] Lacking, int[] Patients)> groups = [([], [.. Enumerable.Range(0, Patients)])];
        foreach (var (member, variable) in variables.Index())
        {
            if (variable.Gaps is not { } gaps)
            {
                continue;
            }

            groups =
            [
                .. from known in groups
                from part in known.Patients.GroupBy(i => gaps[i])
                select (part.Key ? [.. known.Lacking, member] : known.Lacking, part.ToArray()),
            ];
        }

        return
        [
            .. groups.Where(group => group.Lacking.Length > 0).Select(group => Pattern(group.Lacking, group.Patients)),
        ];
    }

    private GapPattern Pattern(int[] lacking, int[] patients)
    {
        int[] unknown = [.. lacking.SelectMany(ColumnsOf)];
        return new(lacking, [.. Enumerable.Range(0, columns.Length).Except(unknown)], unknown, patients);
    }

    private IEnumerable<int> ColumnsOf(int member) =>
        Enumerable.Range(layout[member].Start.Value, variables[member].Covariate.LinearWidth);

    private Dictionary<string, CovariateDistribution> Distributions()
    {
        var centres = CentreOnKnownValues();
        var model = Moments(Matrix.Zero(columns.Length, columns.Length));
        for (var iteration = 0; iteration < MostIterations && patterns.Length > 0; iteration++)
        {
            var previous = model;
            model = Moments(FillByExpectation(previous));
            if (HasSettled(previous, model))
            {
                break;
            }
        }

        Vectors.Add(centres, 1, model.Means);
        return variables
            .Index()
            .ToDictionary(
                member => member.Item.Covariate.Name,
                member => new CovariateDistribution(
                    centres[layout[member.Index]],
                    Blocks(model.Covariance[layout[member.Index]])
                )
            );
    }

    private Dictionary<string, double[][]> Blocks(double[][] rows) =>
        variables
            .Index()
            .ToDictionary(
                other => other.Item.Covariate.Name,
                other => Array.ConvertAll(rows, row => row[layout[other.Index]])
            );

    /// <summary>Subtracts from each column the mean of its known values, which leaves the gaps at that mean.</summary>
    private double[] CentreOnKnownValues()
    {
        var centres = new double[columns.Length];
        foreach (var (member, variable) in variables.Index())
        {
            foreach (var column in ColumnsOf(member))
            {
                var values = columns[column];
                centres[column] = Vectors.Sum(values) / (Patients - variable.GapCount);
                for (var i = 0; i < values.Length; i++)
                {
                    values[i] = variable.Gaps?[i] == true ? 0 : values[i] - centres[column];
                }
            }
        }

        return centres;
    }

    /// <summary>The E step. Returns the sum, over patients, of the covariance that the conditional means leave out.</summary>
    private double[][] FillByExpectation(JointNormal model)
    {
        var unexplained = Matrix.Zero(columns.Length, columns.Length);
        var row = new double[columns.Length];
        foreach (var pattern in patterns)
        {
            var conditional = model.Given(pattern.Known, pattern.Unknown);
            foreach (var patient in pattern.Patients)
            {
                Complete(conditional, patient, row);
                foreach (var column in pattern.Unknown)
                {
                    columns[column][patient] = row[column];
                }
            }

            foreach (var (a, first) in pattern.Unknown.Index())
            {
                foreach (var (b, second) in pattern.Unknown.Index())
                {
                    unexplained[first][second] += pattern.Patients.Length * conditional.Covariance[a][b];
                }
            }
        }

        return unexplained;
    }

    /// <summary>The M step.</summary>
    private JointNormal Moments(double[][] unexplained)
    {
        var means = Array.ConvertAll(columns, column => Vectors.Sum(column) / Patients);
        var covariance = CrossProducts.Of(columns, Patients);
        for (var a = 0; a < columns.Length; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                covariance[a][b] = (covariance[a][b] + unexplained[a][b]) / Patients - means[a] * means[b];
            }
        }

        return new(means, Matrix.Mirrored(covariance));
    }

    private static bool HasSettled(JointNormal before, JointNormal after)
    {
        double[] spreads = [.. after.Covariance.Select((row, column) => Math.Sqrt(Math.Max(row[column], 0)))];
        bool MeanStays(int a) => Math.Abs(after.Means[a] - before.Means[a]) <= Settled * spreads[a];
        bool CovarianceStays(int a, int b) =>
            Math.Abs(after.Covariance[a][b] - before.Covariance[a][b]) <= Settled * spreads[a] * spreads[b];
        var all = Enumerable.Range(0, spreads.Length);
        return all.All(a => MeanStays(a) && all.All(b => CovarianceStays(a, b)));
    }

    private IEnumerable<Variable> Filled()
    {
        var model = JointNormal.Of(Array.ConvertAll(variables, variable => variable.Covariate));
        var filled = Array.ConvertAll(variables, variable =>
            variable.Gaps is null ? null : new FilledVariable(variable)
        );
        var row = new double[columns.Length];
        foreach (var pattern in patterns)
        {
            var conditional = model.Given(pattern.Known, pattern.Unknown);
            var spreads = Array.ConvertAll(pattern.Lacking, member => conditional.Spread(layout[member].Start.Value));
            foreach (var patient in pattern.Patients)
            {
                Complete(conditional, patient, row);
                for (var gap = 0; gap < pattern.Lacking.Length; gap++)
                {
                    var member = pattern.Lacking[gap];
                    filled[member]!.Fill(patient, row.AsSpan(layout[member]), spreads[gap]);
                }
            }
        }

        return filled.OfType<FilledVariable>().Select(variable => variable.Result());
    }

    private void Complete(ConditionalNormal conditional, int patient, double[] row)
    {
        foreach (var column in conditional.Known)
        {
            row[column] = columns[column][patient];
        }

        conditional.Complete(row);
    }

    /// <summary><c>Lacking</c> holds the positions of variables; <c>Known</c> and <c>Unknown</c> those of linear columns.</summary>
    private sealed record GapPattern(int[] Lacking, int[] Known, int[] Unknown, int[] Patients);

    /// <summary>One variable's stand-in values and their design columns, while they are being written.</summary>
    private sealed class FilledVariable(Variable variable)
    {
        private readonly double[] values = (double[])variable.Values.Clone();
        private readonly double[]?[] designs = new double[variable.Values.Length][];

        public void Fill(int patient, ReadOnlySpan<double> means, double spread)
        {
            var design = new double[variable.Covariate.Width];
            values[patient] = LinearColumns.Expect(variable.Covariate, means, spread, design);
            designs[patient] = design;
        }

        public Variable Result() => variable.Imputed(values, designs);
    }
}
