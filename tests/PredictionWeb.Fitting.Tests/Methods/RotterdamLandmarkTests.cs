using System.Text;
using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Predictions;
using PredictionWeb.Tests;

namespace PredictionWeb.Fitting.Tests.Methods;

/// <summary>The tuned landmark models by cause, against what happened to the Rotterdam women.</summary>
public class RotterdamLandmarkTests
{
    private const double Window = 5;
    private const string RecipeText = """
        {
          "tuning": "automatic",
          "outcome": {
            "time": {"columns": ["days"], "unit": "days"}, "censored": {"outcome": ["alive"]},
            "causes": [{"name": "cancer", "when": {"outcome": ["died after recurrence"]}},
                       {"name": "other", "when": {"outcome": ["died without recurrence"]}}]
          },
          "covariates": [
            {"name": "age", "type": "number"}, {"name": "nodes", "type": "number"}, {"name": "pgr", "type": "number"},
            {"name": "size", "type": "category"}, {"name": "grade", "type": "category"},
            {"name": "hormone_therapy", "type": "category"}, {"name": "chemotherapy", "type": "category"},
            {"name": "recurrence", "type": "category", "levels": ["no", "yes"],
             "onset": {"time": {"columns": ["recurrence_free_days"], "unit": "days"},
                       "when": {"recurrence_or_death": ["yes"]}}}
          ],
          "models": [
            {"name": "dynamic", "method": "landmark", "byCause": true,
             "covariates": ["age", "nodes", "pgr", "size", "grade", "hormone_therapy", "chemotherapy"]},
            {"name": "updated", "method": "landmark", "byCause": true,
             "covariates": ["age", "nodes", "pgr", "size", "grade", "hormone_therapy", "chemotherapy", "recurrence"]}
          ]
        }
        """;

    private static readonly Lazy<(Cohort Cohort, Calculator Calculator)> Fitted = new(Fit);

    [Theory]
    [InlineData(0, 0.84)]
    [InlineData(1, 0.27)]
    public void Women_alive_at_3_years_are_within_4_in_100_with_and_without_a_recurrence(int recurrence, double known)
    {
        var (predicted, observed) = Compare("updated", s: 3, woman => woman.ValueOf("recurrence") == recurrence);
        Assert.Equal(known, observed, 0.01);
        Assert.Equal(observed, predicted, 0.04);
    }

    [Theory]
    [InlineData("dynamic", 79, 120)]
    [InlineData("dynamic", 0, 39)]
    [InlineData("updated", 79, 120)]
    [InlineData("updated", 0, 39)]
    public void The_oldest_and_the_youngest_women_are_within_7_in_100(string model, int youngest, int oldest)
    {
        bool HasAge(Patient woman) => youngest <= woman.ValueOf("age") && woman.ValueOf("age") <= oldest;
        var (predicted, observed) = Compare(model, s: 0, HasAge);
        Assert.Equal(observed, predicted, 0.07);
    }

    private static (Cohort, Calculator) Fit()
    {
        using var file = File.OpenRead(Repository.PathOf("samples/rotterdam.csv"));
        var table = Table.Read(file, null, ImportLimits.Default);
        var study = Study.Read(table, Recipe.Read(Encoding.UTF8.GetBytes(RecipeText)));
        return (study.Cohort, CalculatorFitter.Fit(study, "rotterdam", FitContext.Default).Calculator);
    }

    /// <summary>Mean predicted and Kaplan-Meier survival over the window, among the chosen women alive at s.</summary>
    private static (double Predicted, double Observed) Compare(string name, double s, Func<Patient, bool> isChosen)
    {
        var cohort = Fitted.Value.Cohort.KnownAt(s);
        var model = Fitted.Value.Calculator.Models.Single(model => model.Name == name);
        var women = Enumerable
            .Range(0, cohort.Count)
            .Where(i => cohort.Time[i] > s && isChosen(cohort.PatientAt(i)))
            .ToList();
        var predicted = women.Average(i => model.Evaluate(cohort.PatientAt(i), [s], gradients: false, [])[0].Values[0]);

        var observed = 1.0;
        var deaths = women.Where(i => cohort.Cause[i] > 0 && cohort.Time[i] <= s + Window);
        foreach (var (time, count) in deaths.CountBy(i => cohort.Time[i]))
        {
            observed *= 1 - (double)count / women.Count(i => cohort.Time[i] >= time);
        }

        return (predicted, observed);
    }
}
