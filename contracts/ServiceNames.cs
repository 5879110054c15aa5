namespace Weir.Contracts;

/// <summary>The names of the six services, as queues, traces and purge reports spell them.</summary>
public static class ServiceNames
{
    public const string FirehoseIngest = "firehose-ingest";
    public const string NetworkCrawler = "network-crawler";
    public const string ActivityFanout = "activity-fanout";
    public const string QueryApi = "query-api";
    public const string DedupProxy = "dedup-proxy";
    public const string RetentionJanitor = "retention-janitor";

    public static IReadOnlyList<string> All { get; } =
        [FirehoseIngest, NetworkCrawler, ActivityFanout, QueryApi, DedupProxy, RetentionJanitor];
}
