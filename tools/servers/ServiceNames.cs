namespace Weir.Servers;

/// <summary>The six services, as their folders, pid files and logs are named.</summary>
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

    /// <summary>The name of a service's PostgreSQL role, which is also its schema's.</summary>
    public static string RoleOf(string service) => service.Replace('-', '_');
}
