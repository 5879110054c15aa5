using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The calls that record engagements, which network-crawler holds. A member may record only their own.
/// </summary>
internal sealed class SignalRpc(Caller caller, SignalService.SignalServiceClient crawler)
    : SignalService.SignalServiceBase
{
    public override async Task<RecordSignalsResponse> RecordSignal(
        RecordSignalRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await crawler.RecordSignalAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<RecordSignalsResponse> BatchRecordSignals(
        BatchRecordSignalsRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        await caller.ActForEachAsync(
            request.Requests, "viewer", signal => signal.Viewer, (signal, did) => signal.Viewer = did, cancellation);
        return await crawler.BatchRecordSignalsAsync(request, caller.PassOn(cancellation));
    }

    public override async Task<UndoSignalResponse> UndoSignal(RecordSignalRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await crawler.UndoSignalAsync(request, caller.PassOn(context.CancellationToken));
    }
}
