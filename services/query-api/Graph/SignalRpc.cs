using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Graph;

internal sealed class SignalRpc(Caller caller, SignalService.SignalServiceClient crawler) : SignalService.SignalServiceBase
{
    public override async Task<RecordSignalsResponse> RecordSignal(RecordSignalRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);
        return await crawler.RecordSignalAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<RecordSignalsResponse> BatchRecordSignals(BatchRecordSignalsRequest request, ServerCallContext context)
    {
        await caller.ActForEachAsync(
            request.Requests, "viewer", signal => signal.Viewer, (signal, did) => signal.Viewer = did, context.CancellationToken);
        return await crawler.BatchRecordSignalsAsync(request, cancellationToken: context.CancellationToken);
    }
}
