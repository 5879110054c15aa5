using Grpc.Core;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Status;
using Weir.Internal.V1;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.FirehoseIngest;

/// <summary>
/// The internal gRPC service through which query-api reads the ingest status and starts
/// backfills.
/// </summary>
internal sealed class IngestRpc(StatusReporter reporter, BackfillPlanner planner, BackfillQueue queue, IngestDb db)
    : IngestService.IngestServiceBase
{
    private const int MaxDids = 10_000;

    public override async Task<IngestStatus> GetIngestStatus(GetIngestStatusRequest request, ServerCallContext context)
    {
        await reporter.RefreshAsync(db, context.CancellationToken);
        return reporter.GetStatus();
    }

    public override async Task<StartBackfillResponse> QueueBackfill(
        QueueBackfillRequest request, ServerCallContext context)
    {
        var hours = Fields.Between(request.Hours, 0, BackfillOptions.MaxHours, "hours");
        if (request.Dids.Count > MaxDids)
        {
            throw RpcErrors.Invalid("dids", $"It has more than {MaxDids} accounts.");
        }

        var dids = request.Dids.Select(did => Fields.Did(did, "dids")).Distinct().ToList();
        TimeSpan? period = hours == 0 ? null : TimeSpan.FromHours(hours);

        // A higher rank goes first, so the accounts are backfilled in the order given.
        var requests = dids.Select((did, index) => planner.For(did, BackfillReason.Requested, rank: -index, period));
        var queued = await queue.AddAsync(requests, context.CancellationToken);
        return new StartBackfillResponse { QueuedAccounts = queued };
    }
}
