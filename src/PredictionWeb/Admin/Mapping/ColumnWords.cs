using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Inspection;

namespace PredictionWeb.Admin.Mapping;

internal static class ColumnWords
{
    public static string Summary(ColumnProfile column) =>
        string.Join(
            "; ",
            new[] { FileDescription.Values(column), column.Missing > 0 ? $"{column.Missing:N0} missing" : "" }.Where(
                words => words.Length > 0
            )
        );
}
