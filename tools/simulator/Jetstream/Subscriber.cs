using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http.Features;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>One open connection.</summary>
public sealed class Subscriber
{
    private const int MaxUpdateBytes = 10_000_000;

    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan WaitForCompany = TimeSpan.FromMilliseconds(5);

    private readonly JetstreamHost _host;
    private readonly Subscription _subscription;
    private readonly FrameEncoder _encoder;
    private readonly Stream _stream;
    private readonly Action _abort;
    private readonly CancellationToken _aborted;
    private readonly TaskCompletionSource _hello = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _stalled;

    internal Subscriber(JetstreamHost host, Subscription subscription, HttpContext context, Stream stream)
    {
        (_host, _subscription, _stream, Filter) = (host, subscription, stream, subscription.Filter);
        _encoder = new FrameEncoder(subscription.Wire, subscription.Dictionary, host.SeqOffset);
        _abort = context.Features.GetRequiredFeature<IConnectionLifetimeFeature>().Abort;
        _aborted = context.RequestAborted;
    }

    public Wire Wire => _subscription.Wire;

    public bool Compressed => _subscription.Dictionary is not null;

    public EventFilter Filter { get; private set; }

    public void Disconnect() => _abort();

    public void Stall() => _stalled = true;

    internal async Task RunAsync()
    {
        using var socket = WebSocket.CreateFromStream(_stream, isServer: true, subProtocol: null, PingInterval);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(_aborted);
        _host.Add(this);
        Task[] directions = [SendEventsAsync(ended.Token), ReceiveUpdatesAsync(socket, ended.Token)];
        await Task.WhenAny(directions);
        _host.Remove(this);
        await ended.CancelAsync();

        // However a connection ends, it is the client's business to come back.
        await Task.WhenAll(directions).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    internal async Task SendAsync(Burst burst, int times)
    {
        var frames = burst.EncodedBy(_encoder);
        for (var round = 0; round < times; round++)
        {
            await _stream.WriteAsync(frames, _aborted);
        }
    }

    private async Task SendEventsAsync(CancellationToken ended)
    {
        if (_subscription.AwaitsHello)
        {
            await _hello.Task.WaitAsync(ended);
        }

        if (Wire == Wire.V2 && _subscription.Notice is { } notice)
        {
            await _stream.WriteAsync(_encoder.Encode([notice]), ended);
        }

        for (var (seq, cut) = (_subscription.StartSeq, false); !cut;)
        {
            var batch = await _host.Log.ReadAsync(seq, ended);
            if (batch.Count == 1 && _host.ReorderRate > 0)
            {
                await Task.Delay(WaitForCompany, ended);
                batch = await _host.Log.ReadAsync(seq, ended);
            }

            await Task.Delay(_stalled ? Timeout.Infinite : 0, ended);
            seq = batch[^1].Seq + 1;
            batch.RemoveAll(change => !change.Streamed || !Filter.Wants(change) || (change.Kind == EventKind.Sync && Wire != Wire.V2));
            await _stream.WriteAsync(_encoder.Encode(Disturb(batch, out cut)), ended);
        }
    }

    private List<StreamEvent> Disturb(List<StreamEvent> batch, out bool cut)
    {
        var sent = new List<StreamEvent>(batch.Count);
        cut = false;
        for (var index = 0; index < batch.Count && !(cut = _host.CutsAt(batch[index])); index++)
        {
            var change = batch[index];
            if (index + 1 < batch.Count && _host.Roll(_host.ReorderRate))
            {
                sent.Add(batch[++index]);
            }

            sent.AddRange(_host.Roll(_host.DuplicateRate) ? [change, change] : [change]);
        }

        return sent;
    }

    private async Task ReceiveUpdatesAsync(WebSocket socket, CancellationToken ended)
    {
        var message = new ArrayBufferWriter<byte>();
        WebSocketCloseStatus? close = null;
        while (close is null)
        {
            var received = await socket.ReceiveAsync(message.GetMemory(4096), ended);
            message.Advance(received.Count);
            close = received.MessageType == WebSocketMessageType.Close ? WebSocketCloseStatus.NormalClosure
                : Wire == Wire.V2 ? WebSocketCloseStatus.PolicyViolation
                : message.WrittenCount > MaxUpdateBytes ? WebSocketCloseStatus.MessageTooBig
                : received.EndOfMessage ? Update(message.WrittenSpan)
                : null;
            if (received.EndOfMessage)
            {
                message.ResetWrittenCount();
            }
        }

        await socket.CloseOutputAsync(close.Value, null, ended);
    }

    /// <summary>Replaces the whole filter, without an acknowledgement, or gives the status to close with.</summary>
    private WebSocketCloseStatus? Update(ReadOnlySpan<byte> message)
    {
        try
        {
            var update = JsonSerializer.Deserialize<ClientMessage>(message, JsonSerializerOptions.Web);
            if (update is not { Type: "options_update", Payload: { } wanted })
            {
                return null;
            }

            var filter = new EventFilter(wanted.WantedCollections ?? [], (wanted.WantedDids ?? []).ToHashSet(), []);
            if (filter.Problem() is not null)
            {
                return WebSocketCloseStatus.PolicyViolation;
            }

            Filter = filter;
            _hello.TrySetResult();
            return null;
        }
        catch (JsonException)
        {
            return WebSocketCloseStatus.InvalidPayloadData;
        }
    }

    private sealed record ClientMessage(string? Type, WantedEvents? Payload);

    private sealed record WantedEvents(string[]? WantedCollections, string[]? WantedDids);
}
