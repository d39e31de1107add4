using Xunit.Abstractions;

[assembly: TestCollectionOrderer("PredictionWeb.Tests.Browser.BrowserTestsFirst", "PredictionWeb.Tests")]

namespace PredictionWeb.Tests.Browser;

/// <summary>The browser tests run one at a time and take the longest, so the other tests run beside them.</summary>
public sealed class BrowserTestsFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderByDescending(collection => collection.DisplayName == Chromium.Collection);
}
