using Weir.Contracts;

namespace Weir.QueryApi.Backends;

/// <summary>
/// The settings under <c>Services</c>: the addresses of the other services' internal gRPC. A service without an
/// address is taken not to be deployed.
/// </summary>
internal sealed class BackendOptions
{
    public Uri? FirehoseIngest { get; set; }

    public Uri? NetworkCrawler { get; set; }

    public Uri? ActivityFanout { get; set; }

    public Uri? DedupProxy { get; set; }

    public Uri? RetentionJanitor { get; set; }

    public Uri? AddressOf(string service) => service switch
    {
        ServiceNames.FirehoseIngest => FirehoseIngest,
        ServiceNames.NetworkCrawler => NetworkCrawler,
        ServiceNames.ActivityFanout => ActivityFanout,
        ServiceNames.DedupProxy => DedupProxy,
        ServiceNames.RetentionJanitor => RetentionJanitor,
        _ => null,
    };
}
