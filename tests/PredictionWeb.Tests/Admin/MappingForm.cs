using Bunit;
using Microsoft.AspNetCore.Components;
using PredictionWeb.Admin.Fields;

namespace PredictionWeb.Tests.Admin;

/// <summary>Fills in rendered forms by their labels. Of several fields with one label, the last is used.</summary>
internal static class MappingForm
{
    public static void Pick(this IRenderedComponent<IComponent> form, string label, string text)
    {
        var field = form.FindComponents<ChoiceField>().Last(field => field.Instance.Label == label);
        var option = field.FindAll("option").Single(option => option.TextContent == text);
        field.Find("select").Change(option.GetAttribute("value"));
    }

    public static void Enter(this IRenderedComponent<IComponent> form, string label, string text) =>
        form.FindComponents<TextField>().Last(field => field.Instance.Label == label).Find("input").Change(text);

    public static void Tick(this IRenderedComponent<IComponent> form, string label, bool ticked = true) =>
        form.FindComponents<CheckField>().Last(field => field.Instance.Label == label).Find("input").Change(ticked);

    public static void Press(this IRenderedComponent<IComponent> form, string text) =>
        form.FindAll("button").Single(button => button.TextContent.Contains(text)).Click();
}
