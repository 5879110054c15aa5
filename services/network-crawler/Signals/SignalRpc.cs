using Grpc.Core;
using Weir.Shared.Coordination;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Signals;

internal sealed class SignalRpc(SignalWriter writer, ViewerChangeLog changeLog, TimeProvider clock) : SignalService.SignalServiceBase
{
    private const int MaxRequestIdBytes = 256;

    public override Task<RecordSignalsResponse> RecordSignal(RecordSignalRequest request, ServerCallContext context) =>
        RecordAsync([Read(request, "")], context.CancellationToken);

    public override Task<RecordSignalsResponse> BatchRecordSignals(BatchRecordSignalsRequest request, ServerCallContext context) =>
        RecordAsync(Fields.Batch(request.Requests, Read), context.CancellationToken);

    private async Task<RecordSignalsResponse> RecordAsync(Signal[] signals, CancellationToken cancellation)
    {
        var counted = await writer.RecordAsync(signals, cancellation);

        // A repeat may be the retry of a call that committed and then failed before it could tell the replicas.
        if (counted < signals.Length)
        {
            var viewers = signals.Column(signal => signal.ViewerId);
            await Task.WhenAll(changeLog.AppendAsync(GraphPart.Edges, viewers), changeLog.AppendAsync(GraphPart.Weights, viewers));
        }

        return new RecordSignalsResponse { Counted = counted };
    }

    private Signal Read(RecordSignalRequest request, string prefix)
    {
        if (Fields.Known(request.Kind, $"{prefix}kind") == SignalKind.Unspecified)
        {
            throw RpcErrors.Invalid($"{prefix}kind", "It is required.");
        }

        if (request.HasRatio && request.Ratio is not (>= 0 and <= 1))
        {
            throw RpcErrors.Invalid($"{prefix}ratio", "It must be from 0 to 1.");
        }

        var needsItem = request.Creator == "" || request.Kind == SignalKind.Hide;
        var item = request.Item == "" && !needsItem ? null : LinkIdentity.ItemName(Fields.Name(request.Item, $"{prefix}item"));
        var at = Fields.Time(request.OccurredAt, clock.GetUtcNow(), $"{prefix}occurred_at");
        var signal = new Signal(request.Kind, Fields.Did(request.Viewer, $"{prefix}viewer"), item, at)
        {
            Ratio = request.HasRatio ? request.Ratio : 1,
            RequestId = request.RequestId == "" ? null : Fields.Text(request.RequestId, $"{prefix}request_id", MaxRequestIdBytes),
        };
        return request.Creator == "" ? signal : signal with { Creator = Fields.Did(request.Creator, $"{prefix}creator") };
    }
}
