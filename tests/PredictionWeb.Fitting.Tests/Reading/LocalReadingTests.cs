using PredictionWeb.Fitting.Tests.Judging;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Inference;
using PredictionWeb.Inference.Calculators;
using static PredictionWeb.Fitting.Tests.Reading.Sheet;

namespace PredictionWeb.Fitting.Tests.Reading;

public class LocalReadingTests
{
    private const string Header = "who,fu,vital,age,arm,referred";

    private static readonly Lazy<Calculator> Fitted = new(Fit);

    [Fact]
    public void The_calculators_recipe_merges_divides_and_imputes_in_a_new_file()
    {
        var local = ReadLocal($"{Header}\na,2,deceased,,x,0\na,2,deceased,600,x,0\nb,3,living,,y,1");

        var cohort = local.Models[0].Study.Cohort;
        Assert.Equal([50], cohort["age"].Known());
        Assert.Equal([0, 1], cohort.Entry!);
        Assert.Contains("1 value of 'age'", local.Notices.Said(Notice.Imputed));
    }

    [Fact]
    public void Optional_parts_of_the_calculators_recipe_are_dropped_without_their_columns()
    {
        var local = ReadLocal("fu,vital,age,arm\n2,deceased,600,x\n3,living,720,y");

        Assert.Equal(2, local.Summary.Used);
        Assert.Contains("no column 'referred'", local.Notices.Said(Notice.AssumedOutcome));
    }

    [Fact]
    public void A_given_recipe_can_exclude_and_can_give_a_constant()
    {
        const string Keys = """
            "incompleteRows": "exclude",
            "covariates": [{"name": "age", "type": "number"}, {"name": "arm", "type": "category", "constant": "Y"}]
            """;

        var local = ReadLocal("fu,vital,age\n2,deceased,55\n3,living,\n4,living,65", Keys);

        var cohort = local.Models[0].Study.Cohort;
        Assert.Equal([55, 65], cohort["age"].Values);
        Assert.Equal([1, 1], cohort["arm"].Values);
        Assert.Contains("'arm' = 'Y'", local.Notices.Said(Notice.AssumedValue));
        Assert.Contains("only for a validation", Refusal("fu,vital,age\n2,deceased,55", Keys));
    }

    [Fact]
    public void A_constant_must_suit_the_calculator()
    {
        const string Keys = """ "covariates": [{"name": "arm", "type": "category", "constant": "z"}] """;

        var refusal = Assert.Throws<RefusalException>(() => ReadLocal("fu,vital,age\n2,deceased,600", Keys));

        Assert.Contains("must be 'x' or 'y', not 'z'", refusal.Message);
    }

    private static Calculator Fit()
    {
        var recipe = RecipeOf(
            """
            "patient": "who", "incompleteRows": "impute",
            "covariates": [{"name": "age", "type": "number", "divideBy": 12}, {"name": "arm", "type": "category"}],
            "models": [{"name": "m", "method": "roystonParmar", "df": 1, "covariates": ["age", "arm"]}]
            """,
            """ "entry": {"columns": ["referred"], "unit": "years"} """
        );
        var csv = Rows(Header, 90, i => $"p{i},{i / 9.0},{Vital(i)},{480 + i * 37 % 400},{(i % 2 == 0 ? "x" : "y")},0");
        return CalculatorFitter.Fit(TableOf(csv, recipe), recipe, "local", FitContext.Default).Calculator;
    }

    private static LocalCohort ReadLocal(string csv, string? keys = null)
    {
        var given = keys is null ? null : RecipeOf(keys);
        return new(Inputs.TableOf(csv), new(Fitted.Value, given), Notice.NotValidated);
    }
}
