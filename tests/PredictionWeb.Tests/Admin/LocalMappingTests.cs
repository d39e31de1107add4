using System.Text;
using Bunit;
using PredictionWeb.Admin.Mapping;
using PredictionWeb.Admin.Validations;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Published;

namespace PredictionWeb.Tests.Admin;

public class LocalMappingTests : BunitContext
{
    /// <summary>The columns of an export that has the esophageal calculator's covariates under other names.</summary>
    private static readonly (string Name, string[] Values)[] Export =
    [
        ("smoking_age_started", ["18", "19", "20", "21", "22", "", "", "", "", "", ""]),
        ("age_at_diagnosis", ["48", "55", "61", "67", "74", "80"]),
        ("gender", ["MALE", "FEMALE"]),
        ("race", ["WHITE", "ASIAN", "BLACK OR AFRICAN AMERICAN"]),
        ("histologic_diagnosis", ["Squamous Cell Carcinoma", "Adenocarcinoma NOS"]),
        ("tumor_location", ["Distal", "Mid", "Proximal"]),
        ("tumor_grade", ["G1", "G2", "G3", "G2", "GX"]),
        ("pathologic_pt", ["T1", "T2", "T3", "T4a"]),
        ("pathologic_pn", ["N0", "N1", "N0", "N1", "N2"]),
        ("pathologic_pm", ["M0", "M1a"]),
        ("other_malignancy", ["YES", "NO"]),
        ("radiation_adjuvant", ["YES", "NO"]),
        ("chemo", ["Y", "N"]),
    ];

    [Theory]
    [InlineData("G3", "I|II|III-IV", "III-IV")]
    [InlineData("Stage IIb", "1-2|3", "1-2")]
    [InlineData("pT4a", "T3|T4", "T4")]
    [InlineData("F", "female|male", "female")]
    [InlineData("Asian", "White|Asian or Pacific Islander", "Asian or Pacific Islander")]
    [InlineData("N2", "N0|N1", null)]
    [InlineData("1", "no|yes", null)]
    [InlineData("1", "female|male", null)]
    [InlineData("non-squamous", "adenocarcinoma|squamous", null)]
    [InlineData("squamous and adenocarcinoma", "adenocarcinoma|squamous", null)]
    [InlineData("II-III", "I|II|III-IV", null)]
    public void A_level_is_suggested_only_where_it_is_certain(string value, string levels, string? expected) =>
        Assert.Equal(expected, LevelMatcher.Suggest(value, levels.Split('|')));

    [Fact]
    public void A_recalibration_suggests_columns_asks_for_the_rest_and_previews_what_the_run_uses()
    {
        var calculator = BuiltInCalculators.Find("esophageal")!;
        var loaded = MappingTests.Load(Patients());
        var local = new LocalMapping(calculator, loaded, earlier: null, new(recalibrates: true, FitContext.Default));
        var outcome = Render<StatusEditor>(parameters => parameters.Add(part => part.Mapping, local.Shared));
        outcome.Pick("Meaning of Alive", "No event (censored)");
        outcome.Pick("Meaning of Dead", "Event: death");

        Assert.Equal(
            Export.Select(column => column.Name).Except(["smoking_age_started", "other_malignancy"]).Order(),
            local.Shared.Recipe.Covariates.SelectMany(covariate => covariate.Columns()).Order()
        );
        Assert.Equal(
            [
                "Choose the column for 'Marital status', or give all patients the same value.",
                "Choose the column for 'Surgery', or give all patients the same value.",
            ],
            local.Blockers()
        );
        Assert.Equal("N2", Assert.Single(local.Shared.ValuesWithoutLevel(calculator.Covariate("n_stage"))).Text);

        var covariates = Render<CovariateLocators>(parameters => parameters.Add(part => part.Mapping, local.Shared));
        covariates.Pick("Marital status", "The same value for all patients");
        covariates.Pick("Marital status of all patients", "married");
        covariates.Pick("Surgery", "The same value for all patients");
        covariates.Pick("Surgery of all patients", "yes");

        var preview = local.PrepareCheck()();
        var mapping = new Fitting.Validation.ColumnMapping(calculator, RecipeCheck.Checked(local.Combined()));
        var run = Recalibrator.Recalibrate(loaded.Table, mapping, label: null, FitContext.Default).Calculator.Cohort!;
        var complete = Patients()
            .Split('\n')
            .Count(row => row.Contains(",G") && !row.Contains("GX") && !row.Contains("N2"));
        Assert.Null(preview.Problem);
        Assert.Equal(complete, run.Used);
        Assert.Equal(run.Used, Assert.Single(preview.Outcomes).Summary.Used);
    }

    private static string Patients()
    {
        var random = new SeededRandom(3);
        var text = new StringBuilder($"survival_months,vital_status,{string.Join(',', Export.Select(c => c.Name))}\n");
        for (var patient = 0; patient < 300; patient++)
        {
            var values = Export.Select(column => column.Values[random.Next(column.Values.Length)]);
            var status = patient % 3 == 0 ? "Alive" : "Dead";
            text.Append($"{random.Next(1, 140)},{status},{string.Join(',', values)}\n");
        }

        return text.ToString();
    }
}
