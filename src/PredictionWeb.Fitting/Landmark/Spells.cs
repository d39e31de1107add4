using System.Runtime.CompilerServices;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;

namespace PredictionWeb.Fitting.Landmark;

/// <summary>
/// The patients as spells: runs of landmarks over which all of a patient's covariates stay the same. They stand in the
/// cohort's order, and each patient has at least one, so that without changes a spell is a patient.
/// </summary>
public sealed class Spells
{
    private readonly RiskSets sets;

    public Spells(RiskSets sets, string[] covariates)
    {
        this.sets = sets;
        Variable[] used = [.. covariates.Select(name => sets.Cohort[name])];
        AreFixed = Array.TrueForAll(used, variable => variable.History is null);
        (First, Patient, Start) = Cut(AreFixed ? [] : [.. Involved(used).Select(variable => variable.History)]);
        Variables = AreFixed ? used : ValuesInSpells(used);
        ChangesByColumn =
        [
            .. used.SelectMany(variable => Enumerable.Repeat(CanChange(variable), variable.Covariate.Width)),
        ];
    }

    /// <summary>Whether no covariate changes during follow-up.</summary>
    public bool AreFixed { get; }

    /// <summary>Each patient's first spell, followed by the number of spells.</summary>
    public int[] First { get; }

    /// <summary>The position of each spell's patient.</summary>
    public int[] Patient { get; }

    /// <summary>The number of each spell's first landmark.</summary>
    public int[] Start { get; }

    /// <summary>
    /// The model's covariates with one value for each spell, as it was known at the spell's landmarks.
    /// </summary>
    public Variable[] Variables { get; }

    /// <summary>Whether each design column can differ between the spells of one patient.</summary>
    public bool[] ChangesByColumn { get; }

    public int Count => Patient.Length;

    /// <summary>The landmarks at which a spell is at risk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LandmarkRun RunOf(int spell)
    {
        var patient = Patient[spell];
        var isLast = spell + 1 == First[patient + 1];
        return new(Start[spell], isLast ? sets.AtRisk(patient).End : Start[spell + 1]);
    }

    /// <summary>The landmarks of a spell whose windows hold the end of its patient's follow-up.</summary>
    public LandmarkRun HoldingExit(int spell) => RunOf(spell).Within(sets.HoldingExit(Patient[spell]));

    /// <summary>
    /// The design columns of the average patient. Where values change, each landmark at risk counts once.
    /// </summary>
    public double[] Average(Design design)
    {
        if (AreFixed)
        {
            return Array.ConvertAll(design.Standard, column => column.Mean);
        }

        double[] weights = [.. Enumerable.Range(0, Count).Select(spell => (double)RunOf(spell).Length)];
        var total = Math.Max(Vectors.Sum(weights), 1);
        return Array.ConvertAll(design.Standard, column =>
            column.Mean + column.Scale * Vectors.Dot(weights, column.Values) / total
        );
    }

    /// <summary>What is imputed for a gap changes with the patient's other values.</summary>
    private static bool CanChange(Variable variable) => variable.History is not null || variable.Gaps is not null;

    /// <summary>
    /// A gap is imputed from all of the patient's values, as in a request, and not only from the model's.
    /// </summary>
    private IReadOnlyList<Variable> Involved(Variable[] used) =>
        Array.Exists(used, variable => variable.Gaps is not null) ? sets.Cohort.Variables : used;

    /// <summary>A change starts a spell at the first landmark that is at or after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] First, int[] Patient, int[] Start) Cut(History?[] histories)
    {
        var patients = sets.Cohort.Count;
        var first = new int[patients + 1];
        var owners = new List<int>(patients);
        var starts = new List<int>(patients);
        var hasChange = new bool[sets.Landmarks.Length + 1];
        for (var patient = 0; patient < patients; patient++)
        {
            var atRisk = sets.AtRisk(patient);
            owners.Add(patient);
            starts.Add(atRisk.First);
            var changes = MarkChanges(histories, patient, hasChange);
            for (var landmark = atRisk.First + 1; changes && landmark < atRisk.End; landmark++)
            {
                if (hasChange[landmark])
                {
                    owners.Add(patient);
                    starts.Add(landmark);
                }
            }

            first[patient + 1] = owners.Count;
            if (changes)
            {
                Array.Clear(hasChange);
            }
        }

        return (first, [.. owners], [.. starts]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MarkChanges(History?[] histories, int patient, bool[] hasChange)
    {
        var changes = false;
        foreach (var history in histories)
        {
            foreach (var time in history is null ? [] : history.TimesOf(patient))
            {
                hasChange[Times.CountBefore(sets.Landmarks, time)] = true;
                changes = true;
            }
        }

        return changes;
    }

    private Variable[] ValuesInSpells(Variable[] used)
    {
        var involved = Involved(used);
        var filled = Imputer.Fill(Cores.Map(involved.Count, index => InSpells(involved[index])));
        Variable[] variables =
        [
            .. used.Select(variable => filled.First(other => other.Covariate.Name == variable.Covariate.Name)),
        ];

        // The columns are built on first use, which here is in parallel.
        Cores.Map(variables.Length, index => variables[index].Columns);
        return variables;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Variable InSpells(Variable variable)
    {
        var values = new double[Count];
        for (var patient = 0; patient < sets.Cohort.Count; patient++)
        {
            values.AsSpan(First[patient]..First[patient + 1]).Fill(variable.Recorded(patient));
        }

        for (var spell = 0; variable.History is not null && spell < values.Length; spell++)
        {
            if (RunOf(spell).Length > 0)
            {
                values[spell] = variable.History.ValueAt(Patient[spell], sets.Landmarks[Start[spell]], values[spell]);
            }
        }

        return new(variable.Covariate, values);
    }
}
