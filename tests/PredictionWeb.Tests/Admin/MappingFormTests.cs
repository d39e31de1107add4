using System.Text;
using Bunit;
using Microsoft.AspNetCore.Components;
using PredictionWeb.Admin.Mapping;
using PredictionWeb.Admin.Methods;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Landmark;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Tests.Admin;

public class MappingFormTests : BunitContext
{
    private const int Patients = 60;

    private const string Outcome = """
        "outcome": {
          "time": {"from": "diagnosis", "to": ["death", "seen"]},
          "causes": [{"name": "death", "when": {"status": ["dead"]}}], "censored": {"status": ["alive"]}
        }
        """;

    private const string Plain = $$"""
        { {{Outcome}}, "covariates": [{"name": "grade", "type": "category"}],
          "models": [{"name": "survival", "method": "roystonParmar"}, {"name": "dynamic", "method": "landmark"}] }
        """;

    private const string EveryKey = """
        {
          "tuning": "automatic", "incompleteRows": "impute", "patient": "id",
          "visits": {"columns": ["week"], "unit": "weeks"},
          "outcome": {
            "time": {"from": "diagnosis", "to": ["death", "seen"], "since": "2001-01-01", "until": "2012-12-31"},
            "entry": {"from": "diagnosis", "to": "referral", "dateOrder": "dmy", "missing": ["0"]},
            "causes": [
              {"name": "cancer", "when": [{"icd": {"startsWith": ["C50"]}}, {"icd": ["C80"], "status": ["dead"]}]},
              {"name": "other", "when": {"death": {"present": true}}}
            ],
            "censored": {"death": {"present": false}}
          },
          "exclude": [{"marker": {"above": 50, "below": 60}}, {"grade": ["absent from the file"]}],
          "covariates": [
            {"name": "age", "type": "number", "from": "birth", "to": "diagnosis"},
            {"name": "marker", "type": "number", "divideBy": 10, "updated": true, "recode": {"0.5": ["<1"]}},
            {"name": "relapse", "type": "category",
             "onset": {"time": {"from": "diagnosis", "to": "relapse"}, "when": {"relapse": {"present": true}}}}
          ],
          "models": [{"name": "dynamic", "method": "landmark", "covariates": ["age", "relapse"], "byCause": true}],
          "validation": {"folds": 3}
        }
        """;

    private readonly CohortMapping mapping = MappingTests.Load(Visits());

    [Fact]
    public void A_recipe_keeps_every_key_when_the_forms_show_it_and_change_something_else()
    {
        var form = Open(EveryKey);
        var before = Json();

        form.Enter("Label on the form", "Relapse");
        form.Enter("Label on the form", "");
        form.Pick("The status is given by", "Rules, as for ICD codes");
        form.Tick("grade");
        form.Tick("grade", false);

        Assert.Equal(before, Json());
        Assert.Null(mapping.MissingChoice());
    }

    [Fact]
    public async Task Visits_entry_a_period_and_a_text_among_numbers_are_mapped_by_the_forms()
    {
        var form = Open(Plain);

        form.Pick("Patient identifier", "id");
        form.Tick("The rows are visits");
        form.Pick("For the visit, the file gives", "A length of time");
        form.Pick("Time to the visit", "week");
        Assert.Equal("Choose the unit of the time to the visit.", mapping.MissingChoice());
        form.Pick("Unit of the time to the visit", "Weeks");
        form.Tick("Delayed entry");
        form.Pick("Time to entry ends at", "referral");
        form.Enter("Closing date", "2009-12-31");
        form.Tick("Use recent follow-up");
        form.Tick("marker");
        form.Pick("Type", "Number");
        form.Enter("Number for <1", "0.5");
        form.Enter("Divide the values by", "10");
        form.Tick("It changes from visit to visit");

        Assert.Null(await mapping.ProblemAsync());
        var recipe = mapping.Checked();
        var marker = recipe.Covariates[^1];
        Assert.Equal(["week"], recipe.Visits!.Columns!);
        Assert.Equal(["diagnosis", "referral"], recipe.Outcome.Entry!.AllColumns());
        Assert.Equal(new DateOnly(2005, 1, 1), recipe.Outcome.Time.Since);
        Assert.Equal(["<1"], marker.Recode!["0.5"]);
        Assert.Equal(10, marker.DivideBy);
        Assert.True(marker.Updated);

        form.Pick("Patient identifier", "None: each row is one patient");
        Assert.Null(mapping.Checked().Covariates[^1].Updated);
    }

    [Fact]
    public void An_onset_goes_only_into_landmark_models()
    {
        var form = Open(Plain);
        form.Press("Add a later event");
        form.Pick("Time to the event ends at", "relapse");
        var methods = Render<MethodsEditor>(parameters =>
            parameters.Add(part => part.Mapping, mapping).Add(part => part.Proposal, new(mapping.Recipe, []))
        );
        methods.Tick("How much life the disease costs");

        var models = mapping.Checked().Models;
        Assert.Equal(3, models.Length);
        Assert.All(models, model => Assert.Equal(model is LandmarkOptions, model.Covariates.Contains("recurrence")));
    }

    [Fact]
    public void A_method_that_is_not_proposed_shows_its_reason()
    {
        Open(Plain);
        var proposal = ModelProposal.For(mapping.Table, mapping.Recipe);
        var methods = Render<MethodsEditor>(parameters =>
            parameters.Add(part => part.Mapping, mapping).Add(part => part.Proposal, proposal)
        );

        var reason = methods.Find("[aria-label='Hazard surfaces over two time scales'] .notice");
        Assert.Contains("age", reason.TextContent);
    }

    [Fact]
    public void A_range_keeps_its_comparison_while_a_limit_is_missing()
    {
        var form = Open(Plain);
        form.Pick("Exclude patients by", "diagnosis");
        form.Pick("If diagnosis", "is between");
        Assert.Equal("Complete the condition on 'diagnosis', or remove it.", mapping.MissingChoice());
        form.Enter("At most", "2001");
        form.Enter("At least", "2000");

        Assert.Equal("'diagnosis' is at least 2000 and at most 2001", mapping.Checked().Exclude!.Describe());
    }

    [Fact]
    public void Events_are_counted_at_each_level_among_the_patients_used()
    {
        Open(Plain).Pick("Patient identifier", "id");

        var levels = mapping.PrepareCheck()().Levels["grade"];

        Assert.Equal([new("high", Patients: 20, Events: 10), new("low", Patients: 40, Events: 20)], levels);
    }

    [Theory]
    [InlineData("""{"name": "marker", "type": "number"}""", "Give it a number in the covariate's options")]
    [InlineData("""{"name": "grade", "type": "number"}""", "list it under “Codes for missing values”")]
    [InlineData("""{"name": "grade", "type": "category", "levels": ["low"]}""", "Give it a level")]
    [InlineData("""{"name": "week", "type": "number", "min": 5}""", "“Lowest allowed”, “Highest allowed” or")]
    [InlineData("""{"name": "week", "type": "number", "min": 5, "max": 1}""", "For 'week', “Lowest allowed” is")]
    [InlineData("""{"name": "week", "type": "number"}""", "Name that column as the “Patient identifier”")]
    public void A_message_names_the_fields_of_the_page_and_no_key(string covariate, string expected)
    {
        var json = Encoding.UTF8.GetBytes($$"""{ {{Outcome}}, "covariates": [{{covariate}}] }""");
        mapping.Replace(Inference.Json.StrictJson.Read<Recipe>(json, "recipe"));

        var check = mapping.PrepareCheck()();
        var message = mapping.InPageWords(check.Problem ?? string.Join(' ', check.Notices.Select(one => one.Message)));

        Assert.Contains(expected, message);
        Assert.DoesNotContain("recipe", message);
        Assert.All(PageWords.Labels.Keys, key => Assert.DoesNotContain($"'{key}'", message));
    }

    [Fact]
    public void A_column_or_a_value_that_is_spelt_like_a_key_is_not_reworded()
    {
        const string Message = "Column 'time' has 'censored'. Lower 'df'.";

        var reworded = new PageWording(mapping.Recipe, ["time", "censored"]).Of(Message);

        Assert.Equal("Column 'time' has 'censored'. Lower “Degrees of freedom”.", reworded);
    }

    /// <summary>Two visits for each patient. Every second patient died, and every third has a high grade.</summary>
    private static string Visits()
    {
        var text = new StringBuilder("id,birth,diagnosis,referral,relapse,death,seen,status,icd,grade,week,marker\n");
        for (var patient = 0; patient < Patients; patient++)
        {
            var diagnosis = new DateOnly(2000, 1, 1).AddDays(30 * patient);
            var end = $"{diagnosis.AddDays(2200 + 37 * (patient % 41)):O}";
            var ending = patient % 2 == 0 ? $"{end},{end},dead,C50.9" : $",{end},alive,";
            var relapse = patient % 5 == 0 ? $"{diagnosis.AddDays(400):O}" : "";
            var dates = $"{diagnosis.AddYears(-40 - patient % 30):O},{diagnosis:O},{diagnosis.AddDays(patient):O}";
            var row = $"P{1000 + patient},{dates},{relapse},{ending},{(patient % 3 == 0 ? "high" : "low")}";
            text.Append($"{row},0,{(patient % 7 == 0 ? "<1" : 1 + patient)}\n{row},26,{2 + patient}\n");
        }

        return text.ToString();
    }

    private IRenderedComponent<IComponent> Open(string recipe)
    {
        mapping.Replace(Recipe.Read(Encoding.UTF8.GetBytes(recipe)));
        return Render(builder =>
        {
            Type[] editors =
            [
                typeof(FollowUpEditor),
                typeof(StatusEditor),
                typeof(PatientsEditor),
                typeof(CovariatesEditor),
            ];
            foreach (var editor in editors)
            {
                builder.OpenComponent(0, editor);
                builder.AddComponentParameter(1, nameof(MappingPart.Mapping), mapping);
                builder.CloseComponent();
            }
        });
    }

    private string Json() => mapping.Recipe.ToJson().ToString();
}
