using System.Text.RegularExpressions;

namespace PredictionWeb.Clinic;

/// <summary>
/// What has been entered on one open page. The first scenario is the patient; each further one holds only where it differs,
/// so that a correction to the patient reaches all of them. An entry of null means unknown.
/// </summary>
public sealed partial class Consultation
{
    public const int MostScenarios = 4;

    private const int LongestEntry = 200;

    private readonly List<Dictionary<string, string?>> scenarios =
    [
        [],
    ];

    public Consultation(Calculator calculator)
    {
        (Calculator, Choices) = (calculator, new(calculator));
        (Horizon, Survived) = (Choices.DefaultHorizon, Choices.DefaultSurvived);
    }

    public event Action? Changed;

    public Calculator Calculator { get; }

    public TimeChoices Choices { get; }

    /// <summary>Each scenario's own entries.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, string?>> Scenarios => scenarios;

    /// <summary>The scenario that the form shows.</summary>
    public int Active { get; private set; }

    public double Horizon { get; private set; }

    public double Survived { get; private set; }

    public bool IsEmpty => scenarios is [{ Count: 0 }] && Calculator.Covariates.Length > 0;

    public static string Letter(int scenario) => ((char)('A' + scenario)).ToString();

    /// <summary>What stands in a field: text, "" if nothing yet, or null for unknown.</summary>
    public string? Entry(int scenario, Covariate covariate) =>
        scenarios[scenario].TryGetValue(covariate.Name, out var own)
            ? own
            : scenarios[0].GetValueOrDefault(covariate.Name, "");

    public bool IsBlank(int scenario, Covariate covariate) => Entry(scenario, covariate)?.Trim() == "";

    /// <summary>What is wrong with an entry, as the end of a sentence that starts with the field's name.</summary>
    public string? Problem(int scenario, Covariate covariate) =>
        IsBlank(scenario, covariate) ? null : PatientReader.TryRead(covariate, Text(scenario, covariate), out _);

    /// <summary>Null until every field of the scenario is right.</summary>
    public Patient? Patient(int scenario) =>
        Calculator.Covariates.Any(covariate => IsBlank(scenario, covariate) || Problem(scenario, covariate) is not null)
            ? null
            : PatientReader.Read(
                Calculator,
                Calculator.Covariates.ToDictionary(covariate => covariate.Name, covariate => Text(scenario, covariate))
            );

    public void Enter(Covariate covariate, string? text) => Change(() => Set(Active, covariate, text));

    public void Select(int scenario) => Change(() => Active = Math.Clamp(scenario, 0, scenarios.Count - 1));

    public void SetHorizon(double years) => Change(() => Horizon = TimeChoices.Nearest(Choices.Horizons, years));

    public void SetSurvived(double years) => Change(() => Survived = TimeChoices.Nearest(Choices.Survived, years));

    public void Clear() =>
        Replace([
            [],
        ]);

    public void ShowExample() =>
        Replace([Calculator.Example.ToDictionary(pair => pair.Key, string? (pair) => pair.Value)]);

    /// <summary>Entries for covariates that this calculator lacks are dropped.</summary>
    public void Replace(IReadOnlyList<Dictionary<string, string?>> entries) =>
        Change(() =>
        {
            (Active, Survived) = (0, Choices.DefaultSurvived);
            scenarios.Clear();
            foreach (var own in entries.Take(MostScenarios).DefaultIfEmpty([]))
            {
                scenarios.Add([]);
                foreach (var (name, text) in own)
                {
                    if (
                        Array.Find(Calculator.Covariates, covariate => Prose.SameName(covariate.Name, name)) is
                        { } covariate
                    )
                    {
                        Set(scenarios.Count - 1, covariate, text);
                    }
                }
            }
        });

    /// <summary>Adds a copy of the scenario shown, and shows the copy.</summary>
    public void AddScenario() =>
        Change(() =>
        {
            if (scenarios.Count < MostScenarios)
            {
                scenarios.Add(Active == 0 ? [] : new(scenarios[Active]));
                Active = scenarios.Count - 1;
            }
        });

    public void RemoveScenario(int scenario) =>
        Change(() =>
        {
            if (scenario > 0 && scenario < scenarios.Count)
            {
                scenarios.RemoveAt(scenario);
                Active =
                    Active == scenario ? 0
                    : Active > scenario ? Active - 1
                    : Active;
            }
        });

    public bool Varies(Covariate covariate) =>
        Enumerable.Range(1, scenarios.Count - 1).Any(scenario => Entry(scenario, covariate) != Entry(0, covariate));

    public bool CanCompare(Covariate covariate) =>
        covariate is { Treatment: true, Levels.Length: > 1 }
        && !Varies(covariate)
        && scenarios.Count * covariate.Levels.Length <= MostScenarios;

    /// <summary>Repeats every scenario at each other level of a treatment.</summary>
    public void Compare(Covariate treatment) =>
        Change(() =>
        {
            if (!CanCompare(treatment))
            {
                return;
            }

            var own = treatment.Levels!.Contains(Entry(0, treatment)) ? Entry(0, treatment) : treatment.Levels![0];
            scenarios.ForEach(scenario => scenario.Remove(treatment.Name));
            scenarios[0][treatment.Name] = own;
            scenarios.AddRange([
                .. from level in treatment.Levels
                where level != own
                from scenario in scenarios.Index()
                select new Dictionary<string, string?>(scenario.Index == 0 ? [] : scenario.Item)
                {
                    [treatment.Name] = level,
                },
            ]);
        });

    /// <summary>Some phones offer only a decimal comma. "1,250" could mean either, and is left to be refused.</summary>
    [GeneratedRegex(@"^(\s*-?[0-9]*),(?![0-9]{3}\s*$)([0-9]*\s*)$")]
    private static partial Regex DecimalComma();

    private string? Text(int scenario, Covariate covariate) =>
        Entry(scenario, covariate) is { } text && covariate.Levels is null
            ? DecimalComma().Replace(text, "$1.$2")
            : Entry(scenario, covariate);

    private void Set(int scenario, Covariate covariate, string? text)
    {
        // A level is kept as the calculator spells it, so that its button shows as chosen.
        text =
            covariate.Levels is not null
            && text is not null
            && PatientReader.TryRead(covariate, text, out var level) is null
                ? covariate.Levels[(int)level]
            : covariate.Levels is null && text?.Length > LongestEntry ? text[..LongestEntry] + "…"
            : text;
        scenarios[scenario][covariate.Name] = text;
        if (text == (scenario == 0 ? "" : Entry(0, covariate)))
        {
            scenarios[scenario].Remove(covariate.Name);
        }
    }

    private void Change(Action change)
    {
        change();
        Changed?.Invoke();
    }
}
