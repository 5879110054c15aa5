namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>The one setting of the <c>Jetstream</c> section that the crawler shares with firehose-ingest.</summary>
internal sealed class JetstreamOptions
{
    /// <summary>Posts are taken from every account, so removing a member releases no account.</summary>
    public bool Everyone { get; set; }
}
