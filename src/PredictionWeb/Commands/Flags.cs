using System.CommandLine;

namespace PredictionWeb.Commands;

/// <summary>The options that several commands share.</summary>
internal static class Flags
{
    public static Option<bool> Json() =>
        new("--json") { Description = "Write one JSON object in place of the tables." };

    public static Option<string> Charts() =>
        new("--charts") { Description = "Also write the figures, as SVG and PNG, to this folder.", HelpName = "DIR" };

    public static Option<string> Data() => File("--data", "The cohort: CSV, TSV, text, gzip or Excel.");

    public static Option<string> Dictionary() =>
        OptionalFile(
            "--dictionary",
            "The .dic file that names the columns of a SEER*Stat export without a header. "
                + "By default, one with the same name beside the export."
        );

    public static Option<string> DataDirectory() =>
        new("--data-dir") { Description = "The folder of the database.", HelpName = "DIR" };

    public static Option<string> Recipe() => File("--recipe", "How to read the cohort, and what to fit to it.");

    public static Option<string> Mapping() =>
        OptionalFile(
            "--recipe",
            "Which columns of this cohort hold the outcome and the covariates. "
                + "By default, the same columns as in the cohort that the calculator was fitted to."
        );

    public static Option<string> Label() =>
        new("--label") { Description = "A one-line description of the cohort, for the about page.", HelpName = "TEXT" };

    public static Option<string> Calculator() =>
        new("--calculator")
        {
            Description = "A calculator file, or the name of a built-in calculator.",
            HelpName = "FILE|NAME",
            Required = true,
        };

    public static Option<string> OptionalFile(string name, string description) =>
        new(name) { Description = description, HelpName = "FILE" };

    public static Option<string> File(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "FILE",
            Required = true,
        };
}
