using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Admin.Mapping;

/// <summary>The kinds of condition that the forms offer for a column.</summary>
public enum Comparison
{
    IsOneOf,
    StartsWith,
    Below,
    AtMost,
    Above,
    AtLeast,
    Between,
    Present,
    Absent,
}

/// <summary>Converts between a recipe's conditions and the forms' comparisons.</summary>
internal static class Comparisons
{
    public static readonly (string, string)[] Choices =
    [
        (nameof(Comparison.IsOneOf), "is one of"),
        (nameof(Comparison.StartsWith), "starts with"),
        (nameof(Comparison.Below), "is below"),
        (nameof(Comparison.AtMost), "is at most"),
        (nameof(Comparison.Above), "is above"),
        (nameof(Comparison.AtLeast), "is at least"),
        (nameof(Comparison.Between), "is between"),
        (nameof(Comparison.Present), "has a value"),
        (nameof(Comparison.Absent), "has no value"),
    ];

    /// <summary>Null for a range that has no limit yet.</summary>
    public static Comparison? Of(Condition condition) =>
        condition.Test switch
        {
            null => Comparison.IsOneOf,
            { Present: true } => Comparison.Present,
            { Present: false } => Comparison.Absent,
            { StartsWith: not null } => Comparison.StartsWith,
            { } range when HasBothEnds(range) => Comparison.Between,
            { Below: not null } => Comparison.Below,
            { AtMost: not null } => Comparison.AtMost,
            { Above: not null } => Comparison.Above,
            { AtLeast: not null } => Comparison.AtLeast,
            _ => null,
        };

    public static bool IsRange(Comparison comparison) =>
        comparison is not (Comparison.IsOneOf or Comparison.StartsWith or Comparison.Present or Comparison.Absent);

    public static bool IsFinished(Condition condition)
    {
        var texts = condition.Values ?? condition.Test!.StartsWith;
        return texts is not [] && Of(condition) is not null;
    }

    /// <summary>The only limit of a range, or its lower one.</summary>
    public static double? Limit(Condition condition) =>
        condition.Test is { } test ? test.AtLeast ?? test.Above ?? test.AtMost ?? test.Below : null;

    public static Condition Create(Comparison comparison, double? limit = null) =>
        comparison switch
        {
            Comparison.IsOneOf => new(values: []),
            Comparison.StartsWith => new(new CellTest { StartsWith = [] }),
            Comparison.Below => new(new CellTest { Below = limit }),
            Comparison.AtMost => new(new CellTest { AtMost = limit }),
            Comparison.Above => new(new CellTest { Above = limit }),
            Comparison.AtLeast or Comparison.Between => new(new CellTest { AtLeast = limit }),
            _ => new(new CellTest { Present = comparison == Comparison.Present }),
        };

    /// <summary>An end that did not belong to the range still does not.</summary>
    public static Condition WithLowerEnd(CellTest range, double? limit) =>
        new(range.Above is null ? range with { AtLeast = limit } : range with { Above = limit });

    public static Condition WithUpperEnd(CellTest range, double? limit) =>
        new(range.Below is null ? range with { AtMost = limit } : range with { Below = limit });

    private static bool HasBothEnds(CellTest range) =>
        (range.AtLeast ?? range.Above) is not null && (range.AtMost ?? range.Below) is not null;
}
