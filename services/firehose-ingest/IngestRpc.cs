using Grpc.Core;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Status;
using Weir.Internal.V1;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.FirehoseIngest;

internal sealed class IngestRpc(StatusBoard board, BackfillPlanner planner, BackfillQueue queue, IngestDb db)
    : IngestService.IngestServiceBase
{
    private const int MaxDids = 10_000;

    public override async Task<IngestStatus> GetIngestStatus(GetIngestStatusRequest request, ServerCallContext context)
    {
        await board.RefreshAsync(db, context.CancellationToken);
        return board.Read();
    }

    public override async Task<StartBackfillResponse> QueueBackfill(QueueBackfillRequest request, ServerCallContext context)
    {
        var hours = Fields.Between(request.Hours, 0, BackfillOptions.MaxHours, "hours");
        var dids = request.Dids.Count <= MaxDids
            ? request.Dids.Select(did => Fields.Did(did, "dids")).Distinct().ToList()
            : throw RpcErrors.Invalid("dids", $"It has more than {MaxDids} accounts.");
        await queue.AddAsync(
            dids.Select((did, place) => planner.For(did, BackfillReason.Requested, rank: -place, hours)), context.CancellationToken);
        return new StartBackfillResponse { QueuedAccounts = dids.Count };
    }
}
