using System.Globalization;
using System.Text;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Import.Tests;
using PredictionWeb.Inference;

namespace PredictionWeb.Fitting.Tests.Reading;

public class StudyTests
{
    private const string Days = """{"columns": ["days"], "unit": "days"}""";

    [Theory]
    [InlineData("en-US", 11)]
    [InlineData("de-DE", 12)]
    [InlineData("tr-TR", 13)]
    public void One_table_gives_the_same_cohort_from_every_form(string culture, ulong seed)
    {
        CultureInfo.CurrentCulture = new(culture);
        var recipe = RecipeOf(
            Days,
            """{"name": "age", "column": "ÂGE", "type": "number", "unit": "years"}""",
            dead: "DÉCÉDÉ",
            alive: "ALIVE"
        );
        var expected = FileForm
            .Patients.Where(patient => !double.IsNaN(patient.Age))
            .Select(patient => (patient.Days / 365.25, patient.Status == "alive" ? 0 : 1, patient.Age));
        Seeded.ForAll(FileForm.Any, seed, cases: 150, form =>
        {
            var study = Read(form.Save(), recipe);

            Assert.Equal(expected, study.Cohort.Time.Zip(study.Cohort.Cause, study.Cohort["age"].Values));
            Assert.Equal((24, 3), (study.Summary().Rows, study.Summary().Excluded.Sum(exclusion => exclusion.Rows)));
        });
    }

    [Fact]
    public void Every_row_is_used_or_counted_once_under_its_first_reason()
    {
        var recipe = RecipeOf(
            """{"columns": ["death", "seen"], "unit": "days", "missing": ["9999"]}""",
            """{"name": "age", "type": "number", "missing": ["999"]}""",
            more: """ "exclude": {"site": ["other"]}, """
        );

        var study = Read(
            """
            Exported today
            site,status,death,seen,age
            breast,dead,100,,60
            other,emigrated,,6o,NA
            breast,NA,,200,NA

            breast,alive,,9999,61
            breast,alive,,-4,NA
            breast,alive,,300,999
            breast,dead,400,,.
            breast,alive,,0,62
            """,
            recipe
        );

        var summary = study.Summary();
        Assert.Equal((8, 2, 1), (summary.Rows, summary.Used, summary.Events["death"]));
        Assert.Equal(
            [
                "excluded by the recipe|site|4",
                "missing outcome|status|5",
                "negative follow-up|seen|8",
                "missing follow-up|death and seen|7",
                "missing value|age|9 10",
            ],
            summary.Excluded.Select(exclusion =>
                $"{exclusion.Reason}|{exclusion.Column}|{string.Join(' ', exclusion.FirstLines)}"
            )
        );
        Assert.Equal(summary.Rows - summary.Used, summary.Excluded.Sum(exclusion => exclusion.Rows));
        Assert.Equal(
            [Notice.RowsSkipped, Notice.RowsSkipped, Notice.RowsExcluded, Notice.ZeroTime],
            study.Notices.Select(notice => notice.Code)
        );
    }

    [Fact]
    public void An_exclusion_that_matches_nothing_is_reported() =>
        Assert.Equal(
            Notice.NothingExcluded,
            Assert
                .Single(
                    Read(
                        "site,status,days\nother,dead,5\nbreast,alive,9",
                        RecipeOf(Days, more: """ "exclude": {"site": ["othr"]}, """)
                    ).Notices
                )
                .Code
        );

    [Theory]
    [InlineData(1254, "Öldü", "Sağ")]
    [InlineData(1251, "умер", "жив")]
    [InlineData(936, "死亡", "存活")]
    public void The_recipes_values_show_the_code_page(int page, string dead, string alive)
    {
        var study = Read(
            TestFiles.CodePage(page).GetBytes($"status,days\n{dead},5\n{alive},9\n"),
            RecipeOf(Days, dead: dead, alive: alive)
        );

        Assert.Equal([1, 0], study.Cohort.Cause);
        Assert.Empty(study.Notices);
    }

    [Theory]
    [InlineData("+", 3)]
    [InlineData("yes", 2)]
    public void A_dash_is_a_level_beside_a_plus_and_otherwise_missing(string positive, int used) =>
        Assert.Equal(
            used,
            Read(
                $"status,days,er\ndead,5,{positive}\nalive,9,-\nalive,7,{positive}{positive}",
                RecipeOf(Days, """{"name": "er", "type": "category"}""")
            ).Cohort.Count
        );

    [Fact]
    public void A_word_for_unknown_is_a_level_where_the_recipe_lists_it() =>
        Assert.Equal(
            [0, 1],
            Read(
                "status,days,x\ndead,5,No/Unknown\nalive,7,unknown\nalive,9,NA",
                RecipeOf(Days, """{"name": "x", "type": "category", "levels": ["No/Unknown", "Unknown"]}""")
            )
                .Cohort["x"]
                .Values
        );

    [Fact]
    public void Follow_up_in_the_wrong_unit_is_refused_or_doubted()
    {
        const string Months = """{"columns": ["os"], "unit": "months"}""";

        Assert.Contains(
            "'os', read as months, is over 100 years in 2 rows, first on line 3",
            Assert
                .Throws<RefusalException>(() => Read("status,os\ndead,500\nalive,2400\nalive,3600", RecipeOf(Months)))
                .Message
        );
        Assert.Contains(
            "first on line 4 with 833.25 years",
            Assert.Single(Read("status,os\ndead,5\nalive,24\nalive,9999", RecipeOf(Months)).Notices).Message
        );
        Assert.Contains(
            "says months, but it is read in days",
            Assert
                .Single(
                    Read(
                        "status,OS_MONTHS\ndead,5\nalive,24",
                        RecipeOf("""{"columns": ["OS_MONTHS"], "unit": "days"}""")
                    ).Notices
                )
                .Message
        );
    }

    [Fact]
    public void A_file_with_two_rows_for_each_patient_is_noticed()
    {
        var rows = string.Concat(Enumerable.Range(1, 30).Select(row => $"{(row % 3 == 0 ? "dead" : "alive")},{row}\n"));

        Assert.Empty(Read("status,days\n" + rows, RecipeOf(Days)).Notices);
        Assert.Equal(
            Notice.RepeatedPatients,
            Assert.Single(Read("status,days\n" + rows + rows, RecipeOf(Days)).Notices).Code
        );
    }

    private static Recipe RecipeOf(
        string time,
        string covariate = "",
        string dead = "dead",
        string alive = "alive",
        string more = ""
    ) =>
        Recipe.Read(
            Encoding.UTF8.GetBytes(
                $$"""
                {
                  {{more}}
                  "outcome": { "time": {{time}}, "causes": [{ "name": "death",
                   "when": { "status": ["{{dead}}"] } }], "censored": { "status": ["{{alive}}"] } },
                  "covariates": [{{covariate}}]
                }
                """
            )
        );

    private static Study Read(string text, Recipe recipe) => Read(Encoding.UTF8.GetBytes(text), recipe);

    private static Study Read(byte[] bytes, Recipe recipe) =>
        Study.Read(Table.Read(new MemoryStream(bytes), recipe.Columns(), ImportLimits.Default), recipe);
}
