using System.Reflection;
using NetArchTest.Rules;
using PredictionWeb.Fitting.Methods;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Inference.Calculators;

namespace PredictionWeb.Tests.Architecture;

/// <summary>The rules under "Layout" in CONTRIBUTING.md. A folder is known by its namespace.</summary>
public class DependencyTests
{
    private static readonly string[] FrontEnds = ["Api", "Clinic", "Admin", "Commands"];
    private static readonly string[] SharedFolders = ["Access", "Batch", "Jobs", "Layout", "Reports", "Services"];

    private static readonly Assembly[] Assemblies =
    [
        Assembly.Load("PredictionWeb"),
        Assembly.Load("PredictionWeb.Charts"),
        Assembly.Load("PredictionWeb.Fitting"),
        Assembly.Load("PredictionWeb.Inference"),
        Assembly.Load("PredictionWeb.Storage"),
    ];

    private static readonly Types Product = Types.InAssemblies(Assemblies);

    public static TheoryData<string> FrontEndFolders => [.. FrontEnds];

    public static TheoryData<string> MethodFolders =>
        [.. MethodList.All.Select(method => method.OptionsType.Namespace!.Split('.')[^1])];

    [Fact]
    public void Only_the_program_uses_hosting() => Assert.Equal(["Program"], UsersOf("Hosting"));

    [Theory]
    [MemberData(nameof(FrontEndFolders))]
    public void Only_hosting_uses_a_front_end_except_for_the_preview_of_the_calculator_page(string frontEnd)
    {
        bool IsPreview(string type) => frontEnd == "Clinic" && IsIn(type, "Admin.Review");
        bool IsAllowed(string type) => type == "Program" || IsIn(type, "Hosting") || IsPreview(type);

        AssertOnlyAllowedUsers(UsersOf(frontEnd), IsAllowed);
    }

    [Fact]
    public void The_shared_folders_form_no_cycle()
    {
        var users = SharedFolders.ToDictionary(folder => folder, UsersOf);
        var remaining = SharedFolders.ToList();
        bool IsUsedByRemaining(string folder) => users[folder].Any(type => remaining.Any(other => IsIn(type, other)));

        // Without a cycle, there is always a folder that none of the remaining folders uses.
        while (remaining.Find(folder => !IsUsedByRemaining(folder)) is { } unused)
        {
            remaining.Remove(unused);
        }

        Assert.Empty(remaining);
    }

    [Fact]
    public void Numerics_uses_no_other_folder_of_fitting()
    {
        var otherTypes = typeof(MethodList)
            .Assembly.GetTypes()
            .Where(type => !type.IsNested)
            .Select(type => type.FullName!)
            .Where(type => IsIn(type, "Fitting") && !IsIn(type, "Fitting.Numerics"));

        var users = Product
            .That()
            .ResideInNamespace("PredictionWeb.Fitting.Numerics")
            .And()
            .HaveDependencyOnAny([.. otherTypes]);

        Assert.Empty(users.GetTypes().Select(type => type.FullName));
    }

    [Fact]
    public void Cohorts_does_not_use_inspection() =>
        AssertOnlyAllowedUsers(UsersOf("Fitting.Inspection"), type => !IsIn(type, "Fitting.Cohorts"));

    /// <summary>This also keeps the methods from using one another.</summary>
    [Theory]
    [MemberData(nameof(MethodFolders))]
    public void A_method_is_named_only_where_it_is_defined_listed_or_edited(string method)
    {
        string[] folders = [$"Inference.{method}", $"Fitting.{method}", "Inference.Published", "Admin.Methods"];
        Type[] lists = [typeof(MethodList), typeof(Model), typeof(ModelOptions)];
        bool IsAllowed(string type) =>
            folders.Any(folder => IsIn(type, folder)) || lists.Any(list => list.FullName == type);

        AssertOnlyAllowedUsers([.. UsersOf($"Inference.{method}"), .. UsersOf($"Fitting.{method}")], IsAllowed);
    }

    private static void AssertOnlyAllowedUsers(string[] users, Func<string, bool> isAllowed)
    {
        var forbidden = users.Where(type => !isAllowed(type)).Distinct().ToList();
        Assert.True(forbidden.Count == 0, "These types must not use the folder: " + string.Join(", ", forbidden));
    }

    /// <summary>The full names of the types outside the folder that use a type inside it.</summary>
    private static string[] UsersOf(string folder)
    {
        // A rule about a folder that was renamed would always pass.
        Assert.NotEmpty(Product.That().ResideInNamespace($"PredictionWeb.{folder}").GetTypes());

        var users = Product.That().HaveDependencyOnAny($"PredictionWeb.{folder}").GetTypes();
        return [.. users.Select(type => type.FullName).Where(type => !IsIn(type, folder))];
    }

    private static bool IsIn(string type, string folder) =>
        type.StartsWith($"PredictionWeb.{folder}.", StringComparison.Ordinal);
}
