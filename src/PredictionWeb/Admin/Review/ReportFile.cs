using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.FileProviders;

namespace PredictionWeb.Admin.Review;

/// <summary>What the report of a review shows. <c>History</c> says who made the version, and when.</summary>
public sealed record ReportContent(Calculator Calculator, string History)
{
    /// <summary>Why it was published although it failed.</summary>
    public string? Reason { get; init; }

    /// <summary>The live version, if that is another one.</summary>
    public Calculator? Live { get; init; }

    public ComparisonResult? Comparison { get; init; }
}

/// <summary>Writes a review as one HTML file that needs no other file and runs no script.</summary>
internal static partial class ReportFile
{
    private static readonly string[] StyleSheets = ["css/site.css", "css/admin.css", "PredictionWeb.styles.css"];

    public static async Task<string> WriteAsync(ReportContent content, IServiceProvider services)
    {
        var webRoot = services.GetRequiredService<IWebHostEnvironment>().WebRootFileProvider;
        var parameters = new Dictionary<string, object?>
        {
            [nameof(ReviewReport.Content)] = content,
            [nameof(ReviewReport.Styles)] = Styles(webRoot),
        };

        await using var scope = services.CreateAsyncScope();
        await using var renderer = new HtmlRenderer(
            scope.ServiceProvider,
            services.GetRequiredService<ILoggerFactory>()
        );
        var html = await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var page = await renderer.RenderComponentAsync<ReviewReport>(ParameterView.FromDictionary(parameters));
            return page.ToHtmlString();
        });

        // Users' text is encoded, so it can never match a tag.
        return ClosedDetails().Replace(html, "<details open");
    }

    private static string Styles(IFileProvider webRoot)
    {
        string Embedded(Match font)
        {
            var bytes = Read(webRoot, font.Groups["path"].Value);
            return $"url(data:font/otf;base64,{Convert.ToBase64String(bytes)})";
        }

        var sheets = StyleSheets.Select(path => System.Text.Encoding.UTF8.GetString(Read(webRoot, path)));
        return FontUrl().Replace(string.Join('\n', sheets), Embedded);
    }

    private static byte[] Read(IFileProvider webRoot, string path)
    {
        using var file = webRoot.GetFileInfo(path).CreateReadStream();
        using var content = new MemoryStream();
        file.CopyTo(content);
        return content.ToArray();
    }

    [GeneratedRegex(@"<details(?![^>]* open\b)")]
    private static partial Regex ClosedDetails();

    [GeneratedRegex("""url\("\.\./(?<path>fonts/[^"]+)"\)""")]
    private static partial Regex FontUrl();
}
