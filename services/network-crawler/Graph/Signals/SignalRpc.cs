using Grpc.Core;
using Weir.NetworkCrawler.Graph.Items;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Serves the calls that record and undo signals.</summary>
internal sealed class SignalRpc(
    SignalWriter writer, SignalUndoer undoer, ItemCatalog items, ViewerChangeLog changeLog, TimeProvider clock)
    : SignalService.SignalServiceBase
{
    private const int MaxRequestIdBytes = 256;

    public override Task<RecordSignalsResponse> RecordSignal(RecordSignalRequest request, ServerCallContext context) =>
        RecordAsync([Read(request, "", context)], context);

    public override Task<RecordSignalsResponse> BatchRecordSignals(
        BatchRecordSignalsRequest request, ServerCallContext context) =>
        RecordAsync(Fields.Batch(request.Requests, (signal, prefix) => Read(signal, prefix, context)), context);

    public override async Task<UndoSignalResponse> UndoSignal(RecordSignalRequest request, ServerCallContext context)
    {
        var signals = await items.ResolveActivitiesAsync([Read(request, "", context)], context.CancellationToken);
        var undone = await undoer.UndoAsync(signals[0], context.CancellationToken);
        if (!undone)
        {
            await CompleteRetryAsync(signals);
        }

        return new UndoSignalResponse { Undone = undone };
    }

    /// <summary>
    /// A call that changed nothing may be the retry of one that committed, and failed before it told the replicas.
    /// </summary>
    private Task CompleteRetryAsync(Signal[] signals)
    {
        var viewers = signals.Select(signal => signal.ViewerId).ToArray();
        return Task.WhenAll(
            changeLog.AppendAsync(GraphPart.Edges, viewers), changeLog.AppendAsync(GraphPart.Weights, viewers));
    }

    private async Task<RecordSignalsResponse> RecordAsync(Signal[] signals, ServerCallContext context)
    {
        AccountId? member = CallingMember.Of(context) is { } did ? AccountId.Of(did) : null;
        signals = await items.ResolveActivitiesAsync(signals, context.CancellationToken);
        var counted = await writer.RecordAsync(signals, member, context.CancellationToken);
        if (counted < signals.Length)
        {
            await CompleteRetryAsync(signals);
        }

        return new RecordSignalsResponse { Counted = counted };
    }

    private Signal Read(RecordSignalRequest request, string prefix, ServerCallContext context)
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
        string? item = null;
        if (needsItem || request.Item != "")
        {
            item = LinkIdentity.ItemName(Fields.Name(request.Item, $"{prefix}item"));
        }

        var at = Fields.Time(request.OccurredAt, clock.GetUtcNow(), $"{prefix}occurred_at");
        var signal = new Signal(request.Kind, Fields.Did(request.Viewer, $"{prefix}viewer"), item, at)
        {
            Source = CallingMember.Of(context) is null ? ItemSource.Admin : ItemSource.Member,
            Ratio = request.HasRatio ? request.Ratio : 1,
            RequestId = request.RequestId == ""
                ? null
                : Fields.Text(request.RequestId, $"{prefix}request_id", MaxRequestIdBytes),
        };
        if (request.Creator == "")
        {
            return signal;
        }

        // A member cannot overrule the author that an AT-URI names.
        var creator = Fields.Did(request.Creator, $"{prefix}creator");
        var keepsAuthor = signal.Source == ItemSource.Member && signal.Creator is not null;
        return keepsAuthor ? signal : signal with { Creator = creator };
    }
}
