using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>Finds the age at the start of follow-up, and declares it in years.</summary>
internal static class AgeProposal
{
    public const double OldestAge = 120;

    private const string Name = "age";
    private const string Years = "years";

    /// <summary>No median age in years or months is as high.</summary>
    private const double LeastMedianDays = 1_500;

    private static readonly WordList AtStart = new(
        "demographic initial pathologic recode single ages with and surgery"
    );

    /// <summary>Of several ages, the one whose heading says least besides.</summary>
    public static SampledColumn? Find(RowSample sample)
    {
        static int OtherWords(SampledColumn column) =>
            column.Heading.WordsBeyond(CovariateWords.Age, TimeWords.Diagnosis, TimeWords.Filler, AtStart);

        var ages = sample.Columns.Where(column =>
            column.IsNumber && column.Heading.Has(CovariateWords.Age) && LaterKnowledge.ByHeading(column) is null
        );
        var mostlyKnown = ages.Where(age => sample.Coverage(age) > 1 - CovariateProposal.MostMissing);
        return mostlyKnown.OrderBy(OtherWords).ThenBy(IsInDays).ThenBy(age => age.Profile.Missing).FirstOrDefault();
    }

    /// <summary>The surfaces find their age by its name, so a heading in another language is renamed.</summary>
    public static CovariateRecipe InYears(CovariateRecipe covariate, SampledColumn age, List<string> decisions)
    {
        var unit = IsInDays(age) ? TimeUnit.Days : age.StatedUnit() ?? TimeUnit.Years;
        var perYear = TimeUnits.PerYear(unit);
        var areYearsOfLife = Association.Known(age.Values).All(value => value >= 0 && value <= OldestAge * perYear);
        if (covariate.Type != CovariateType.Number || !areYearsOfLife)
        {
            decisions.Add($"{Prose.Quote(age.Name)} does not look like an age in years. Check its unit.");
            return covariate;
        }

        if (!ColumnName.Has(covariate.Name, Name))
        {
            covariate = covariate with { Name = Name, Column = age.Name, Label = covariate.Label ?? age.Name };
        }

        if (unit == TimeUnit.Years)
        {
            return covariate with { Unit = Years };
        }

        decisions.Add($"{Prose.Quote(age.Name)} seems to be in {TimeUnits.Word(unit)}, and is converted to years.");
        return covariate with { Unit = Years, DivideBy = perYear, Label = "Age" };
    }

    /// <summary>Null if the file lacks a date of birth or a date on which follow-up starts.</summary>
    public static CovariateRecipe? FromDates(RowSample sample, TimeRecipe time, List<string> decisions)
    {
        var birth = DateProposal.Birth(sample);
        var origin = time.From ?? DateProposal.Origins(sample).FirstOrDefault()?.Name;
        if (birth is null || origin is null || !sample[origin].IsDate)
        {
            return null;
        }

        decisions.Add($"Age is taken as the years from {Prose.Quote(birth.Name)} to {Prose.Quote(origin)}.");
        return new()
        {
            Name = Name,
            Type = CovariateType.Number,
            Label = "Age",
            Unit = Years,
            From = birth.Name,
            To = [origin],
        };
    }

    private static bool IsInDays(SampledColumn age) => age.Profile.Median > LeastMedianDays;
}
