using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Contracts;
using Weir.Internal.V1;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.V1;

namespace Weir.QueryApi.Surfaces;

/// <summary>
/// Gathers the state of all services into one report. A service that does not answer is part of the report, and not
/// a failure of it.
/// </summary>
internal sealed class StatusReport(
    QueryDb db,
    ShareIndex shares,
    DirectoryService.DirectoryServiceClient crawler,
    IngestService.IngestServiceClient ingest,
    FanoutService.FanoutServiceClient fanout,
    JanitorService.JanitorServiceClient janitor,
    ProxyService.ProxyServiceClient proxy,
    IOptions<BackendOptions> backends)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(3);

    public async Task<SystemStatus> GatherAsync(CancellationToken cancellation)
    {
        var options = new CallOptions(deadline: DateTime.UtcNow + Timeout, cancellationToken: cancellation);
        var status = new SystemStatus { Shares = shares.ShareCount };

        // The services are asked side by side, and each fills in its own part of the report.
        List<Task<ServiceStatus>> answers =
        [
            AskAsync(ServiceNames.FirehoseIngest, async () =>
                status.Ingest = await ingest.GetIngestStatusAsync(new GetIngestStatusRequest(), options)),
            AskAsync(ServiceNames.NetworkCrawler, async () =>
                status.Crawler = await crawler.GetCrawlerStatusAsync(new GetCrawlerStatusRequest(), options)),
            AskAsync(ServiceNames.ActivityFanout, async () =>
                await fanout.GetLastPositionAsync(new GetLastPositionRequest(), options)),
            AskAsync(ServiceNames.RetentionJanitor, () => AddQueuesAndLastPurgeAsync(status, options)),
            AskAsync(ServiceNames.QueryApi, () => AddStorageAsync(status, cancellation)),
        ];
        if (backends.Value.DedupProxy is not null)
        {
            answers.Add(AskAsync(ServiceNames.DedupProxy, async () =>
                status.Proxy = (await proxy.GetProxyStatusAsync(new GetProxyStatusRequest(), options)).Status));
        }

        status.Services.AddRange(await Task.WhenAll(answers));
        return status;
    }

    private static async Task<ServiceStatus> AskAsync(string service, Func<Task> ask)
    {
        try
        {
            await ask();
            return new ServiceStatus { Name = service, Ready = true };
        }
        catch (RpcException error)
        {
            return new ServiceStatus { Name = service, Problem = error.Status.Detail };
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            return new ServiceStatus { Name = service, Problem = "PostgreSQL is not answering." };
        }
    }

    private async Task AddQueuesAndLastPurgeAsync(SystemStatus status, CallOptions options)
    {
        var queues = await janitor.ListQueuesAsync(new ListQueuesRequest(), options);
        status.Queues.AddRange(queues.Queues);

        var purges = await janitor.ListPurgeRunsAsync(new ListPurgeRunsRequest(), options);
        status.LastPurge = purges.PurgeRuns.FirstOrDefault(run => !run.DryRun);
    }

    private async Task AddStorageAsync(SystemStatus status, CancellationToken cancellation)
    {
        status.Links = await db.Links.CountAsync(link => link.MergedInto == null, cancellation);
        var bytes = await db.QuerySingleAsync<long>($"SELECT pg_database_size(current_database())", cancellation);
        status.DatabaseMegabytes = bytes / 1e6;
    }
}
