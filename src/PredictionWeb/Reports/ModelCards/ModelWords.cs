namespace PredictionWeb.Reports.ModelCards;

/// <summary>The names that people read for one of a calculator's models and for its terms.</summary>
public sealed class ModelWords(Calculator calculator, Model model)
{
    private const string PlainValue = "value";
    private const int MostModelsListed = 20;

    /// <summary>"Model 2", where there are several.</summary>
    public string? Number => calculator.Models.Length > 1 ? $"Model {Position}" : null;

    public string Heading => Number is null ? Subject : $"{Number}. {Subject}";

    public string Subject => model.Subject;

    public string Range => $"{model.DescribeRange()} after {calculator.About.Origin}";

    public string PublicRange => $"{model.DescribePublicRange()} after {calculator.About.Origin}";

    private int Position => Array.FindIndex(calculator.Models, other => other.Name == model.Name) + 1;

    /// <summary>"models 1, 2 and 4".</summary>
    public static string Numbers(Calculator calculator, IReadOnlyCollection<string?> modelNames)
    {
        var numbers =
            from entry in calculator.Models.Index()
            where modelNames.Contains(entry.Item.Name)
            select $"{entry.Index + 1}";
        var noun = modelNames.Count > 1 ? "models" : "model";
        return $"{noun} {Prose.List(numbers, most: MostModelsListed)}";
    }

    /// <summary>How a covariate's value becomes the number or numbers that its coefficients multiply.</summary>
    public static string Coding(Covariate covariate)
    {
        if (covariate.Groups() is { } groups)
        {
            var score = covariate.Factor is { } factor ? $"; coded as {Prose.Number(factor)}, not 1" : "";
            return $"Compared with {Wording.Level(groups[0])}{score}";
        }

        var coding = covariate.Knots is null ? LinearCoding(covariate) : SplineCoding(covariate);
        return TuningWords.Limits(covariate, masked: true) is { } limits ? $"{coding}. Values {limits}" : coding;
    }

    /// <summary>The text after "Model 2: ", where there are several models.</summary>
    public string Numbered(string text) => Number is null ? text : $"{Number}: {text}";

    /// <summary>A term such as <c>cancer/size=20-50:l^2</c> as its group, here the cause, and its label.</summary>
    public (string Group, string Label) Term(string term)
    {
        var groups = model.TermGroups().Where(group => term.StartsWith(group.Prefix, StringComparison.Ordinal));
        var group = groups.MaxBy(group => group.Prefix.Length) ?? new TermGroup("", "");
        return (group.Label, Label(term[group.Prefix.Length..]));
    }

    public string FullTerm(string term)
    {
        var (group, label) = Term(term);
        return group.Length > 0 ? $"{group}. {label}" : label;
    }

    private static string Transformed(Covariate covariate) =>
        covariate.LogShift() switch
        {
            null => PlainValue,
            0 => $"log({PlainValue})",
            { } shift => $"log({Prose.Number(shift)} + {PlainValue})",
        };

    private static string LinearCoding(Covariate covariate)
    {
        var formula = LinearFormula(covariate);
        return formula == PlainValue ? "As entered" : formula;
    }

    /// <summary>The knots are given as round values of the number itself.</summary>
    private static string SplineCoding(Covariate covariate)
    {
        var knots = Array.ConvertAll(covariate.Knots!, covariate.Untransformed);
        var values = PublicValues.Knots(knots, mustBePositive: covariate.LogShift() == 0);
        var positions = Prose.List(values.Select(Prose.Number));
        var spline = $"Restricted cubic spline in {Transformed(covariate)}, with knots at about {positions}";
        return covariate.Shape is null
            ? spline
            : $"{spline}. Its curved terms are made uncorrelated with its straight line and with each other";
    }

    private static string LinearFormula(Covariate covariate)
    {
        var value = Transformed(covariate);
        var centred = covariate.Centre is { } centre ? $"({value} − {Prose.Number(centre)})" : value;
        return covariate.Factor is { } factor ? $"{centred} × {Prose.Number(factor)}" : centred;
    }

    private static string ColumnLabel(Covariate covariate, int column)
    {
        if (covariate.Groups() is { } groups)
        {
            // The first group is the reference, and has no column.
            return $"{covariate.Title}: {Wording.Level(groups[column + 1])}";
        }

        var isCurvedTerm = covariate.Shape is not null && column > 0;
        if (isCurvedTerm)
        {
            return $"{covariate.Title}, curved term {column}";
        }

        if (covariate is { Knots: not null, Shape: null })
        {
            return $"{covariate.Title}, spline term {column + 1}";
        }

        var formula = LinearFormula(covariate);
        return formula == PlainValue ? covariate.Title : $"{covariate.Title}, as {formula}";
    }

    private static string TimeFactor(string suffix) =>
        suffix switch
        {
            ":l" => " × ℓ",
            ":l^2" => " × ℓ²",
            ":s^2" => " × s²",
            _ => suffix.Replace(":", " × ", StringComparison.Ordinal),
        };

    /// <summary>A term is a design column, a design column times a function of time, or time alone.</summary>
    private string Label(string term)
    {
        bool StartsTerm(DesignColumn column) =>
            term == column.Term || term.StartsWith(column.Term + ":", StringComparison.Ordinal);

        var column = DesignColumns().Where(StartsTerm).MaxBy(column => column.Term.Length);
        if (column is null)
        {
            return term == "s^2" ? "s²" : term;
        }

        return column.Label + TimeFactor(term[column.Term.Length..]);
    }

    private IEnumerable<DesignColumn> DesignColumns()
    {
        yield return new(Estimates.Intercept, "Constant");
        foreach (var covariate in model.Covariates.Select(calculator.Covariate))
        {
            foreach (var (column, term) in covariate.Terms().Index())
            {
                yield return new(term, ColumnLabel(covariate, column));
            }
        }
    }

    private sealed record DesignColumn(string Term, string Label);
}
