using Bunit;
using Microsoft.AspNetCore.Components;
using PredictionWeb.Admin.Fields;
using PredictionWeb.Admin.Mapping;

namespace PredictionWeb.Tests.Admin;

/// <summary>On a slow connection, a choice is made on a control that was drawn before the previous choice.</summary>
public class MappingRedrawTests : BunitContext
{
    private readonly CohortMapping mapping = MappingTests.Load(
        "years,died,relapsed,age\n"
            + string.Concat(Enumerable.Range(0, 60).Select(row => $"{row + 1},{row % 2},{row % 3 % 2},{30 + row}\n"))
    );

    [Fact]
    public async Task A_meaning_chosen_before_the_new_status_column_is_drawn_is_kept()
    {
        mapping.Replace(mapping.Recipe with { Outcome = mapping.Recipe.Outcome.WithoutStatus() });
        var editor = Render<StatusEditor>(parameters => parameters.Add(part => part.Mapping, mapping));
        Field(editor, "Status column").Find("select").Change("died");
        var drawnEarlier = Field(editor, "Meaning of 0");
        var earlierHandler = drawnEarlier.Instance.Set;

        Field(editor, "Status column").Find("select").Change("relapsed");

        // Blazor drops an event whose component has been disposed.
        Assert.False(drawnEarlier.IsDisposed);
        await editor.InvokeAsync(() => earlierHandler(StatusMeanings.Censored));
        Assert.Equal(["0"], mapping.Recipe.Outcome.Censored!.AsValues()!["relapsed"]);
    }

    [Fact]
    public async Task Two_edits_of_a_covariate_from_one_drawing_are_both_kept()
    {
        var age = new Fitting.Recipes.CovariateRecipe
        {
            Name = "age",
            Type = Inference.Calculators.CovariateType.Number,
        };
        mapping.Change(mapping.Recipe with { Covariates = [age] });
        var editor = Render<CovariatesEditor>(parameters => parameters.Add(part => part.Mapping, mapping));
        var fields = editor.FindComponents<TextField>().Select(field => field.Instance).ToList();
        var setLabel = fields.Single(field => field.Label == "Label on the form").Set;
        var setUnit = fields.Single(field => field.Label == "Unit").Set;

        await editor.InvokeAsync(() => setLabel("Age at surgery"));
        await editor.InvokeAsync(() => setUnit("years"));

        Assert.Equal(age with { Label = "Age at surgery", Unit = "years" }, Assert.Single(mapping.Recipe.Covariates));
    }

    private static IRenderedComponent<ChoiceField> Field(IRenderedComponent<IComponent> editor, string label) =>
        editor.FindComponents<ChoiceField>().Single(field => field.Instance.Label == label);
}
