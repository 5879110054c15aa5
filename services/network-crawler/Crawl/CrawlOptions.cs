using System.ComponentModel.DataAnnotations;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>The settings in the <c>Crawl</c> section.</summary>
internal sealed class CrawlOptions
{
    /// <summary>How many accounts are read at once, within the rate budget.</summary>
    [Range(1, 64)]
    public int Concurrency { get; set; } = 6;

    /// <summary>
    /// How often a reading member's own follows and blocks are read again, in case the stream missed a change.
    /// </summary>
    [Range(typeof(TimeSpan), "00:00:01", "30.00:00:00")]
    public TimeSpan ReconcileInterval { get; set; } = TimeSpan.FromHours(1);

    /// <summary>A tenth of the other lists is read again in this time, as far as the budget allows.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan RefreshInterval { get; set; } = TimeSpan.FromDays(1);

    /// <summary>
    /// How far the AppView and its cache may be behind the stream. Within it, the stream is believed.
    /// </summary>
    [Range(typeof(TimeSpan), "00:00:00", "01:00:00")]
    public TimeSpan AppViewLag { get; set; } = TimeSpan.FromMinutes(1);
}
