using System.Buffers;
using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http.Features;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// One client's open WebSocket to a Jetstream host. It sends the events that match the client's
/// filter, with the host's faults, and takes the client's changes to that filter.
/// </summary>
public sealed class Subscriber
{
    private const int MaxUpdateBytes = 10_000_000;

    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long a lone event waits for a second one that it can change places with.
    /// </summary>
    private static readonly TimeSpan ReorderWait = TimeSpan.FromMilliseconds(5);

    private readonly JetstreamHost _host;
    private readonly Subscription _subscription;
    private readonly FrameEncoder _encoder;
    private readonly Stream _stream;
    private readonly Action _abort;
    private readonly CancellationToken _aborted;
    private readonly TaskCompletionSource _firstUpdate = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _stalled;
    private long _nextSendAt;

    internal Subscriber(JetstreamHost host, Subscription subscription, HttpContext context, Stream stream)
    {
        _host = host;
        _subscription = subscription;
        _stream = stream;
        Filter = subscription.Filter;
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

        // A connection that fails is not an error of the server's. It is up to the client to reconnect.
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
        if (_subscription.WaitsForFirstUpdate)
        {
            await _firstUpdate.Task.WaitAsync(ended);
        }

        if (Wire == Wire.V2 && _subscription.Start.Notice is { } notice)
        {
            await _stream.WriteAsync(_encoder.Encode([notice]), ended);
        }

        var nextSeq = _subscription.Start.Seq;
        while (true)
        {
            var batch = await ReadBatchAsync(nextSeq, ended);
            if (_stalled)
            {
                await Task.Delay(Timeout.Infinite, ended);
            }

            ended.ThrowIfCancellationRequested();
            nextSeq = batch[^1].Seq + 1;
            var delivery = ApplyFaults(batch.FindAll(IsWanted));
            await PaceAsync(delivery.Events.Count, ended);
            await _stream.WriteAsync(_encoder.Encode(delivery.Events), ended);
            if (delivery.ThenDisconnect)
            {
                return;
            }
        }
    }

    /// <summary>Waits until the events are due. A socket that was held up may catch up by one second.</summary>
    private async Task PaceAsync(int events, CancellationToken ended)
    {
        if (_host.MaxEventsPerSecond is not { } rate)
        {
            return;
        }

        var now = Stopwatch.GetTimestamp();
        _nextSendAt = Math.Max(_nextSendAt, now - Stopwatch.Frequency) + (long)(events / rate * Stopwatch.Frequency);
        if (_nextSendAt > now)
        {
            await Task.Delay(Stopwatch.GetElapsedTime(now, _nextSendAt), ended);
        }
    }

    private async Task<List<StreamEvent>> ReadBatchAsync(long seq, CancellationToken ended)
    {
        var batch = await _host.Log.ReadAsync(seq, ended);
        if (batch.Count == 1 && _host.ReorderRate > 0)
        {
            await Task.Delay(ReorderWait, ended);
            batch = await _host.Log.ReadAsync(seq, ended);
        }

        return batch;
    }

    private bool IsWanted(StreamEvent change)
    {
        var wireCarriesIt = change.Kind != EventKind.Sync || Wire == Wire.V2;
        return change.Streamed && wireCarriesIt && Filter.Matches(change);
    }

    private Delivery ApplyFaults(List<StreamEvent> batch)
    {
        var events = new List<StreamEvent>(batch.Count);
        var waiting = new Queue<StreamEvent>(batch);
        while (waiting.TryDequeue(out var change))
        {
            if (_host.ShouldDisconnectAt(change))
            {
                return new Delivery(events, ThenDisconnect: true);
            }

            if (waiting.Count > 0 && _host.ShouldReorder())
            {
                events.Add(waiting.Dequeue());
            }

            events.Add(change);
            if (_host.ShouldDuplicate())
            {
                events.Add(change);
            }
        }

        return new Delivery(events, ThenDisconnect: false);
    }

    private async Task ReceiveUpdatesAsync(WebSocket socket, CancellationToken ended)
    {
        var status = await ReceiveUntilCloseAsync(socket, ended);
        await socket.CloseOutputAsync(status, statusDescription: null, ended);
    }

    /// <returns>The status to close the socket with.</returns>
    private async Task<WebSocketCloseStatus> ReceiveUntilCloseAsync(WebSocket socket, CancellationToken ended)
    {
        var message = new ArrayBufferWriter<byte>();
        while (true)
        {
            var received = await socket.ReceiveAsync(message.GetMemory(4096), ended);
            message.Advance(received.Count);
            if (received.MessageType == WebSocketMessageType.Close)
            {
                return WebSocketCloseStatus.NormalClosure;
            }

            // A v2 client may not send anything.
            if (Wire == Wire.V2)
            {
                return WebSocketCloseStatus.PolicyViolation;
            }

            if (message.WrittenCount > MaxUpdateBytes)
            {
                return WebSocketCloseStatus.MessageTooBig;
            }

            if (received.EndOfMessage)
            {
                var refusal = ApplyUpdate(message.WrittenSpan);
                if (refusal is not null)
                {
                    return refusal.Value;
                }

                message.ResetWrittenCount();
            }
        }
    }

    /// <summary>
    /// Replaces the whole filter. The real server sends no acknowledgement, so neither does
    /// this.
    /// </summary>
    /// <returns>The status to close the socket with if the message is invalid, and otherwise null.</returns>
    private WebSocketCloseStatus? ApplyUpdate(ReadOnlySpan<byte> message)
    {
        try
        {
            var update = JsonSerializer.Deserialize<ClientMessage>(message, JsonSerializerOptions.Web);
            if (update is not { Type: "options_update", Payload: { } wanted })
            {
                return null;
            }

            var dids = wanted.WantedDids?.ToHashSet() ?? [];
            var filter = new EventFilter(wanted.WantedCollections ?? [], dids, Kinds: []);
            if (filter.FindError() is not null)
            {
                return WebSocketCloseStatus.PolicyViolation;
            }

            Filter = filter;
            _firstUpdate.TrySetResult();
            return null;
        }
        catch (JsonException)
        {
            return WebSocketCloseStatus.InvalidPayloadData;
        }
    }

    private sealed record Delivery(List<StreamEvent> Events, bool ThenDisconnect);

    private sealed record ClientMessage(string? Type, WantedEvents? Payload);

    private sealed record WantedEvents(string[]? WantedCollections, string[]? WantedDids);
}
