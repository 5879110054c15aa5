using System.Diagnostics.Metrics;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>Reports the crawl's progress as metrics.</summary>
internal sealed class CrawlMetrics
{
    private readonly Counter<long> _pages;

    public CrawlMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(Telemetry.Name);
        _pages = meter.CreateCounter<long>("weir.crawl.pages", description: "Pages of follows read and stored.");
        meter.CreateObservableGauge("weir.members", () => Status.Members, description: "Members.");
        meter.CreateObservableGauge(
            "weir.crawl.queue_depth",
            () => Status.CrawlQueueDepth,
            description: "Accounts whose follows are still to be read.");
        meter.CreateObservableGauge(
            "weir.crawl.failed_accounts",
            () => Status.FailedAccounts,
            description: "Accounts whose last read failed.");
    }

    /// <summary>The latest counts. They are kept here so that a scrape never waits on the database.</summary>
    public CrawlerStatus Status { get; set; } = new();

    public void PageRead() => _pages.Add(1);
}
