using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The operator's calls: status, backfills, purges and the error queues. All of them need the admin key.
/// </summary>
internal sealed class OperationsRpc(
    Caller caller,
    StatusReport status,
    DirectoryService.DirectoryServiceClient crawler,
    IngestService.IngestServiceClient ingest,
    JanitorService.JanitorServiceClient janitor)
    : OperationsService.OperationsServiceBase
{
    private const int MaxActors = 1000;

    public override Task<SystemStatus> GetStatus(GetStatusRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return status.GatherAsync(context.CancellationToken);
    }

    public override async Task<StartBackfillResponse> StartBackfill(
        StartBackfillRequest request, ServerCallContext context)
    {
        var options = AsAdmin(context);
        var response = new StartBackfillResponse();
        await foreach (var dids in AccountsToBackfillAsync(request, options))
        {
            var queued = await ingest.QueueBackfillAsync(
                new QueueBackfillRequest { Dids = { dids }, Hours = request.Hours }, options);
            response.QueuedAccounts += queued.QueuedAccounts;
        }

        return response;
    }

    public override async Task<PurgeRun> StartPurge(StartPurgeRequest request, ServerCallContext context) =>
        await janitor.StartPurgeAsync(request, AsAdmin(context));

    public override async Task<PurgeRun> GetPurgeRun(GetPurgeRunRequest request, ServerCallContext context) =>
        await janitor.GetPurgeRunAsync(request, AsAdmin(context));

    public override async Task<ListPurgeRunsResponse> ListPurgeRuns(
        ListPurgeRunsRequest request, ServerCallContext context) =>
        await janitor.ListPurgeRunsAsync(request, AsAdmin(context));

    public override async Task<ListFailedMessagesResponse> ListFailedMessages(
        ListFailedMessagesRequest request, ServerCallContext context) =>
        await janitor.ListFailedMessagesAsync(request, AsAdmin(context));

    public override async Task<ReplayFailedMessagesResponse> ReplayFailedMessages(
        ReplayFailedMessagesRequest request, ServerCallContext context) =>
        await janitor.ReplayFailedMessagesAsync(request, AsAdmin(context));

    /// <summary>Refuses any caller but the admin, and returns the options for passing the call on.</summary>
    private CallOptions AsAdmin(ServerCallContext context)
    {
        caller.RequireAdmin();
        return caller.PassOn(context.CancellationToken);
    }

    /// <summary>
    /// Returns, in batches, the accounts that the request names, or else those of the network that it names.
    /// </summary>
    private async IAsyncEnumerable<IEnumerable<string>> AccountsToBackfillAsync(
        StartBackfillRequest request, CallOptions options)
    {
        if (request.Actors.Count > MaxActors)
        {
            throw RpcErrors.Invalid("actors", $"Name at most {MaxActors}.");
        }

        if (request.Actors.Count > 0)
        {
            List<string> dids = [];
            foreach (var actor in request.Actors)
            {
                dids.Add(await crawler.DidOfAsync(Fields.HandleOrDid(actor, "actors"), options.CancellationToken));
            }

            yield return dids;
            yield break;
        }

        var network = new ListNetworkDidsRequest
        {
            Viewer = request.Viewer,
            Degree = Fields.Known(request.Degree, "degree"),
        };
        using var call = crawler.ListNetworkDids(network, options);
        await foreach (var batch in call.ResponseStream.ReadAllAsync(options.CancellationToken))
        {
            yield return batch.Dids;
        }
    }
}
