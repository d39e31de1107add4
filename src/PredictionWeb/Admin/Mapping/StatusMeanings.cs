using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Storage;
using Rule = System.Collections.Generic.Dictionary<string, string[]>;

namespace PredictionWeb.Admin.Mapping;

/// <summary>A recipe's rules, seen as one meaning for each status value of the file. Meanings are always read from the rules, so what is shown is what a fit does.</summary>
public sealed class StatusMeanings(Recipe recipe, string[] columns, IReadOnlyList<Cells> statuses)
{
    public const string Censored = "censored";
    public const string LeftOut = "left out";
    public const string NewEvent = "new event";

    private const string EventPrefix = "event:";
    private const string Death = "death";
    private const string Alive = "alive";

    /// <summary>A recipe has one rule for leaving rows out, and it may be in use on other columns.</summary>
    public bool CanLeaveOut => recipe.Exclude?.Keys.All(name => IndexOf(name) >= 0) != false;

    public static string Event(string cause) => EventPrefix + cause;

    public static bool IsGap(Cells status) => status.Values.Any(value => MissingValues.IsMissing(value));

    /// <summary>Null if no rule covers the status.</summary>
    public string? Of(Cells status) =>
        CanLeaveOut && Matches(recipe.Exclude, status) ? LeftOut
        : recipe.Outcome.Causes.FirstOrDefault(cause => Matches(cause.When, status)) is { } own ? Event(own.Name)
        : Matches(recipe.Outcome.Censored, status) ? Censored
        : null;

    /// <summary>The recipe in which the <paramref name="chosen"/> statuses have this meaning, and the others keep theirs.</summary>
    public Recipe With(IReadOnlyList<Cells> chosen, string? meaning)
    {
        var causes = recipe.Outcome.Causes.ToList();
        if (meaning == NewEvent)
        {
            causes.Add(NewCause(chosen));
            meaning = Event(causes[^1].Name);
        }

        var wanted = statuses.ToDictionary(status => status, status => chosen.Contains(status) ? meaning : Of(status));
        Rule? RuleFor(string own) =>
            statuses.Where(status => wanted[status] == own).ToList() is [_, ..] covered
                ? columns
                    .Index()
                    .ToDictionary(
                        column => column.Item,
                        column =>
                            covered.Select(status => status.Values[column.Index]).DistinctBy(CellText.Key).ToArray()
                    )
                : null;

        var outcome = recipe.Outcome with
        {
            Causes =
            [
                .. causes
                    .Select(cause => RuleFor(Event(cause.Name)) is { } rule ? cause with { When = rule } : null)
                    .OfType<CauseRecipe>(),
            ],
            Censored = RuleFor(Censored),
        };
        var changed = recipe.WithOutcome(
            outcome with
            {
                EventFree =
                    IsSurvival(outcome) ? outcome.EventFree ?? Alive
                    : IsSurvival(recipe.Outcome) && outcome.EventFree == Alive ? null
                    : outcome.EventFree,
            }
        );
        changed = CanLeaveOut ? changed with { Exclude = RuleFor(LeftOut) } : changed;
        var result = new StatusMeanings(changed, columns, statuses);
        return
            statuses.FirstOrDefault(status =>
                result.Of(status) != wanted[status] && (wanted[status] is not null || chosen.Contains(status))
            )
                is not { } lost
            ? changed
            : throw new RefusalException(
                $"That would also change the meaning of {Prose.Quote(lost.Words)}, because a rule covers every pairing of its values. "
                    + "Set that one first, or add a single status column to the file."
            );
    }

    private CauseRecipe NewCause(IReadOnlyList<Cells> chosen)
    {
        var value =
            chosen is [{ Values: [.., var last] }] && last.Count(char.IsLetter) > 3 && !MissingValues.IsMissing(last)
                ? Names.Line(last, 80)
                : null;
        var words = value
            ?.Split(" ", StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word.Length > 3 || word.Any(char.IsLower) ? word.ToLowerInvariant() : word)
            .ToList();

        // A label names the event, as in "time lost to death from cancer".
        var label = words switch
        {
            null => null,
            ["died" or "dead" or "deceased", "of", .. var rest] => string.Join(" ", [Death, "from", .. rest]),
            ["died" or "dead" or "deceased", .. var rest] => string.Join(" ", [Death, .. rest]),
            _ => string.Join(" ", words),
        };
        return new(
            RecipeEdits.Unused(Slug.Of(label ?? "", "event"), recipe.Outcome.Causes.Select(cause => cause.Name)),
            [],
            label
        );
    }

    /// <summary>Whether having no event plainly means being alive: every event is a death, and no death is censored.</summary>
    private static bool IsSurvival(OutcomeRecipe outcome) =>
        outcome.Causes.Length > 0
        && outcome.Causes.All(cause => cause.Label?.StartsWith(Death, StringComparison.Ordinal) == true)
        && outcome.Censored?.Values.Any(values => values.All(value => ColumnName.Has(value, "alive living"))) == true;

    private bool Matches(Rule? rule, Cells status) =>
        rule is { Count: > 0 }
        && rule.All(part =>
            IndexOf(part.Key) is >= 0 and var column
            && part.Value.Any(value => CellText.Key(value) == CellText.Key(status.Values[column]))
        );

    private int IndexOf(string name) => Array.FindIndex(columns, column => CellText.Key(column) == CellText.Key(name));
}
