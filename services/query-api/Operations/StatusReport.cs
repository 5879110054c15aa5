using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Contracts;
using Weir.Internal.V1;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Shares;
using Weir.V1;

namespace Weir.QueryApi.Operations;

/// <summary>The whole system at a glance. A service that does not answer is part of the report, not a failure of it.</summary>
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
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    public async Task<SystemStatus> GatherAsync(CancellationToken cancellation)
    {
        var options = new CallOptions(deadline: DateTime.UtcNow + Patience, cancellationToken: cancellation);
        var status = new SystemStatus { Shares = shares.ShareCount };
        status.Services.AddRange(await Task.WhenAll(
            AskAsync(ServiceNames.FirehoseIngest, async () => status.Ingest = await ingest.GetIngestStatusAsync(new(), options)),
            AskAsync(ServiceNames.NetworkCrawler, async () => status.Crawler = await crawler.GetCrawlerStatusAsync(new(), options)),
            AskAsync(ServiceNames.ActivityFanout, async () => await fanout.GetLastPositionAsync(new(), options)),
            AskAsync(ServiceNames.RetentionJanitor, async () =>
            {
                status.Queues.AddRange((await janitor.ListQueuesAsync(new(), options)).Queues);
                status.LastPurge = (await janitor.ListPurgeRunsAsync(new(), options)).PurgeRuns.FirstOrDefault(run => !run.DryRun);
            }),
            AskAsync(ServiceNames.QueryApi, async () =>
            {
                status.Links = await db.Links.CountAsync(link => link.MergedInto == null, cancellation);
                status.DatabaseMegabytes =
                    (await db.QueryAsync<long>($"SELECT pg_database_size(current_database())", cancellation))[0] / 1e6;
            })));
        if (backends.Value.DedupProxy is not null)
        {
            status.Services.Add(await AskAsync(ServiceNames.DedupProxy, async () =>
                await proxy.GetProxyStatusAsync(new(), options.WithDeadline(DateTime.UtcNow + Patience))));
        }

        return status;
    }

    private static async Task<ServiceStatus> AskAsync(string service, Func<Task> ask)
    {
        try
        {
            await ask();
            return new ServiceStatus { Name = service, Ready = true };
        }
        catch (Exception error) when (error is RpcException || Outage.Explains(error))
        {
            return new ServiceStatus
            {
                Name = service,
                Problem = error is RpcException rpc ? rpc.Status.Detail : "PostgreSQL is not answering.",
            };
        }
    }
}
