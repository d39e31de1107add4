using System.Text.RegularExpressions;

namespace PredictionWeb.Clinic;

/// <summary>
/// What has been entered on one open page. The first scenario is the patient. Each further one holds only the
/// entries that differ, so that a correction to the patient reaches all of them. An entry of null means unknown.
/// </summary>
public sealed partial class Consultation
{
    public const int MostScenarios = 4;

    private const int First = 0;
    private const int LongestEntry = 200;

    private readonly List<Dictionary<string, string?>> scenarios = [new()];

    public Consultation(Calculator calculator)
    {
        Calculator = calculator;
        Choices = new(calculator);
        SinceThen = new(calculator, Choices);
        Horizon = Choices.DefaultHorizon;
        Survived = SinceThen.DefaultYears;
    }

    public event Action? Changed;

    public Calculator Calculator { get; }

    public HeadlineChoice Choices { get; }

    public SinceThen SinceThen { get; }

    /// <summary>The entries that each scenario holds itself.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, string?>> Scenarios => scenarios;

    /// <summary>The scenario that the form shows.</summary>
    public int Active { get; private set; }

    public double Horizon { get; private set; }

    public double Survived { get; private set; }

    public bool IsEmpty => scenarios.Count == 1 && scenarios[First].Count == 0 && Calculator.Covariates.Length > 0;

    public static string Letter(int scenario) => ((char)('A' + scenario)).ToString();

    /// <summary>What stands in a field: text, "" if nothing yet, or null for unknown.</summary>
    public string? Entry(int scenario, Covariate covariate) =>
        scenarios[scenario].TryGetValue(covariate.Name, out var entry)
            ? entry
            : scenarios[First].GetValueOrDefault(covariate.Name, "");

    /// <summary>An onset cannot have happened at year 0, so its field takes no entry then.</summary>
    public bool Takes(Covariate covariate) =>
        !covariate.Onset || (Survived > 0 && SinceThen.Onsets.Contains(covariate));

    /// <summary>Whether the results wait for an entry in this field.</summary>
    public bool IsMissing(int scenario, Covariate covariate) =>
        Takes(covariate) && !IsGiven(scenario, covariate) && (!covariate.Onset || NeedsOnsets());

    /// <summary>What is wrong with an entry, as the end of a sentence that starts with the field's name.</summary>
    public string? Problem(int scenario, Covariate covariate) =>
        IsGiven(scenario, covariate) ? PatientReader.TryRead(covariate, Text(scenario, covariate), out _) : null;

    /// <summary>Null until every field of the scenario is valid.</summary>
    public Patient? Patient(int scenario)
    {
        bool IsValid(Covariate covariate) => !IsMissing(scenario, covariate) && Problem(scenario, covariate) is null;

        var covariates = Calculator.Covariates;
        if (!covariates.All(IsValid))
        {
            return null;
        }

        var given = covariates.Where(covariate => IsGiven(scenario, covariate));
        var values = given.ToDictionary(covariate => covariate.Name, covariate => Text(scenario, covariate));
        foreach (var onset in SinceThen.Onsets.Where(onset => !Takes(onset)))
        {
            values[onset.Name] = onset.Levels![0];
        }

        return PatientReader.Read(Calculator, values);
    }

    public void Enter(Covariate covariate, string? text)
    {
        Set(Active, covariate, text);
        Changed?.Invoke();
    }

    public void Select(int scenario)
    {
        Active = Math.Clamp(scenario, First, scenarios.Count - 1);
        Changed?.Invoke();
    }

    public void SetHorizon(double years)
    {
        Horizon = HeadlineChoice.Nearest(Choices.Horizons, years);
        Changed?.Invoke();
    }

    public void SetSurvived(double years)
    {
        Survived = HeadlineChoice.Nearest(SinceThen.Years, years);
        Changed?.Invoke();
    }

    public void Clear() => Replace([]);

    public void ShowExample() => Replace([ExamplePatient.Of(Calculator)]);

    /// <summary>Entries for covariates that this calculator lacks are dropped.</summary>
    public void Replace(IReadOnlyList<Dictionary<string, string?>> newScenarios)
    {
        Active = First;
        Survived = SinceThen.DefaultYears;
        scenarios.Clear();
        foreach (var entries in newScenarios.Take(MostScenarios).DefaultIfEmpty([]))
        {
            Append(entries);
        }

        Changed?.Invoke();
    }

    /// <summary>Adds a copy of the scenario shown, and shows the copy.</summary>
    public void AddScenario()
    {
        if (scenarios.Count < MostScenarios)
        {
            scenarios.Add(CopyOf(Active));
            Select(scenarios.Count - 1);
        }
    }

    public void RemoveScenario(int scenario)
    {
        var isRemovable = scenario > First && scenario < scenarios.Count;
        if (!isRemovable)
        {
            return;
        }

        scenarios.RemoveAt(scenario);
        if (Active == scenario)
        {
            Active = First;
        }
        else if (Active > scenario)
        {
            Active--;
        }

        Changed?.Invoke();
    }

    public bool Varies(Covariate covariate) =>
        Enumerable.Range(0, scenarios.Count).Any(scenario => Entry(scenario, covariate) != Entry(First, covariate));

    public bool CanCompare(Covariate covariate) =>
        covariate is { Treatment: true, Levels.Length: > 1 }
        && !Varies(covariate)
        && scenarios.Count * covariate.Levels.Length <= MostScenarios;

    /// <summary>Repeats every scenario at each other level of a treatment.</summary>
    public void Compare(Covariate treatment)
    {
        if (!CanCompare(treatment))
        {
            return;
        }

        var levels = treatment.Levels!;
        var chosenLevel = Array.Find(levels, level => level == Entry(First, treatment)) ?? levels[0];
        foreach (var entries in scenarios)
        {
            entries.Remove(treatment.Name);
        }

        scenarios[First][treatment.Name] = chosenLevel;
        var originalCount = scenarios.Count;
        foreach (var level in levels.Where(level => level != chosenLevel))
        {
            for (var scenario = 0; scenario < originalCount; scenario++)
            {
                var copy = CopyOf(scenario);
                copy[treatment.Name] = level;
                scenarios.Add(copy);
            }
        }

        Changed?.Invoke();
    }

    /// <summary>Some phones offer only a decimal comma. "1,250" is ambiguous, and is left to be refused.</summary>
    [GeneratedRegex(@"^(\s*-?[0-9]*),(?![0-9]{3}\s*$)([0-9]*\s*)$")]
    private static partial Regex DecimalComma();

    /// <summary>A level is kept as the calculator spells it, so that its button shows as chosen.</summary>
    private static string Normalised(Covariate covariate, string text)
    {
        if (covariate.Levels is null)
        {
            return text.Length > LongestEntry ? text[..LongestEntry] + "…" : text;
        }

        var isLevel = PatientReader.TryRead(covariate, text, out var level) is null;
        return isLevel ? covariate.Levels[(int)level] : text;
    }

    /// <summary>"Unknown" is an entry for any covariate but an onset, which is never imputed.</summary>
    private bool IsGiven(int scenario, Covariate covariate)
    {
        var entry = Entry(scenario, covariate);
        var hasEntry = entry is null ? !covariate.Onset : entry.Trim().Length > 0;
        return hasEntry && Takes(covariate);
    }

    /// <summary>Onsets are given for all scenarios or for none, so that one model answers them all.</summary>
    private bool NeedsOnsets()
    {
        bool HasOnsetEntry(int scenario) => SinceThen.Onsets.Any(onset => IsGiven(scenario, onset));

        return !SinceThen.AnswersWithoutOnsets(Survived) || Enumerable.Range(0, scenarios.Count).Any(HasOnsetEntry);
    }

    /// <summary>A copy of the first scenario needs no entries, since it inherits them all.</summary>
    private Dictionary<string, string?> CopyOf(int scenario) => scenario == First ? [] : new(scenarios[scenario]);

    private void Append(Dictionary<string, string?> entries)
    {
        scenarios.Add([]);
        foreach (var (name, text) in entries)
        {
            var covariate = Array.Find(Calculator.Covariates, candidate => Prose.SameName(candidate.Name, name));
            if (covariate is not null)
            {
                Set(scenarios.Count - 1, covariate, text);
            }
        }
    }

    private string? Text(int scenario, Covariate covariate)
    {
        var entry = Entry(scenario, covariate);
        var isNumeric = covariate.Levels is null;
        return isNumeric && entry is not null ? DecimalComma().Replace(entry, "$1.$2") : entry;
    }

    private void Set(int scenario, Covariate covariate, string? text)
    {
        var entry = text is null ? null : Normalised(covariate, text);
        var inherited = scenario == First ? "" : Entry(First, covariate);
        if (entry == inherited)
        {
            scenarios[scenario].Remove(covariate.Name);
        }
        else
        {
            scenarios[scenario][covariate.Name] = entry;
        }
    }
}
