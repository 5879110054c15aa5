using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Operations;

internal sealed class OperationsRpc(
    Caller caller,
    StatusReport status,
    DirectoryService.DirectoryServiceClient crawler,
    IngestService.IngestServiceClient ingest,
    JanitorService.JanitorServiceClient janitor) : OperationsService.OperationsServiceBase
{
    private const int MaxActors = 1000;

    public override Task<SystemStatus> GetStatus(GetStatusRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return status.GatherAsync(context.CancellationToken);
    }

    public override async Task<StartBackfillResponse> StartBackfill(StartBackfillRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        var cancellation = context.CancellationToken;
        if (request.Actors.Count > MaxActors)
        {
            throw RpcErrors.Invalid("actors", $"Name at most {MaxActors}.");
        }

        var response = new StartBackfillResponse();
        if (request.Actors.Count > 0)
        {
            List<string> dids = [];
            foreach (var actor in request.Actors)
            {
                dids.Add(await caller.ViewerAsync(Fields.HandleOrDid(actor, "actors"), cancellation, "actors"));
            }

            await QueueAsync(dids);
            return response;
        }

        using var network = crawler.ListNetworkDids(
            new() { Viewer = request.Viewer, Degree = Fields.Known(request.Degree, "degree") }, cancellationToken: cancellation);
        await foreach (var part in network.ResponseStream.ReadAllAsync(cancellation))
        {
            await QueueAsync(part.Dids);
        }

        return response;

        async Task QueueAsync(IEnumerable<string> dids) => response.QueuedAccounts +=
            (await ingest.QueueBackfillAsync(new() { Dids = { dids }, Hours = request.Hours }, cancellationToken: cancellation))
                .QueuedAccounts;
    }

    public override async Task<PurgeRun> StartPurge(StartPurgeRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await janitor.StartPurgeAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<PurgeRun> GetPurgeRun(GetPurgeRunRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await janitor.GetPurgeRunAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<ListPurgeRunsResponse> ListPurgeRuns(ListPurgeRunsRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await janitor.ListPurgeRunsAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<ListFailedMessagesResponse> ListFailedMessages(ListFailedMessagesRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await janitor.ListFailedMessagesAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<ReplayFailedMessagesResponse> ReplayFailedMessages(
        ReplayFailedMessagesRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await janitor.ReplayFailedMessagesAsync(request, cancellationToken: context.CancellationToken);
    }
}
