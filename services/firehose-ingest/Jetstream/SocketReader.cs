using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Delivery;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Status;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// The receive loop of one socket. It turns frames into events, passes those to the
/// dispatcher, and keeps the socket's cursor. This is the service's hot path, and it allocates
/// nothing for a frame that the filter drops.
/// </summary>
/// <param name="start">The cursor that the socket was opened with.</param>
/// <param name="checkForGap">
/// Whether a first frame later than <paramref name="start"/> means lost events.
/// </param>
internal sealed class SocketReader(
    JetstreamHost host,
    Cursor start,
    bool checkForGap,
    FrameProcessor processor,
    EventDispatcher dispatcher,
    StreamState state)
{
    private readonly Lock _cursorLock = new();
    private readonly Cursor _start = start;
    private Cursor _cursor = start;
    private bool _needsGapCheck = checkForGap;
    private bool _needsGapBackfill;
    private long _validFrames;
    private volatile bool _isDispatching;

    /// <summary>The position up to which every event has been passed to the dispatcher.</summary>
    public Cursor Cursor
    {
        get
        {
            lock (_cursorLock)
            {
                return _cursor;
            }
        }
    }

    /// <summary>The number of frames so far that had a valid header.</summary>
    public long ValidFrames => Volatile.Read(ref _validFrames);

    /// <summary>
    /// Whether the loop is with the dispatcher, which makes it wait while a queue is full.
    /// </summary>
    public bool IsDispatching => _isDispatching;

    /// <summary>
    /// Reads until the socket fails or is cancelled, so it always ends by throwing.
    /// </summary>
    public async Task RunAsync(FrameSocket socket, CancellationToken cancellation)
    {
        await using var registration = cancellation.Register(socket.Abort);
        while (true)
        {
            var received = await socket.ReceiveAsync();
            var status = socket.Advance(received, out var json);
            if (status != ReceiveStatus.Complete)
            {
                CountIfDiscarded(status);
                continue;
            }

            var result = ReadFrame(json, out var position);
            state.CountFrame(result.Outcome);
            if (result.Event is not null || _needsGapBackfill)
            {
                await DispatchAsync(result.Event, cancellation);
            }

            // The cursor moves only after the dispatch, so a saved cursor never passes an
            // event that is not queued.
            if (position is { } reached)
            {
                _validFrames++;
                MoveCursor(reached);
            }
        }
    }

    private void CountIfDiscarded(ReceiveStatus status)
    {
        if (status == ReceiveStatus.Oversized)
        {
            state.CountFrame(FrameOutcome.Oversized);
        }
        else if (status == ReceiveStatus.Corrupt)
        {
            state.CountFrame(FrameOutcome.Malformed);
        }
    }

    /// <param name="position">
    /// The frame's position in the stream, or null if it has no valid header.
    /// </param>
    private FrameResult ReadFrame(ReadOnlyMemory<byte> json, out Cursor? position)
    {
        if (!FrameHeader.TryRead(json.Span, out var header))
        {
            position = null;
            return ReadNotice(json);
        }

        if (_needsGapCheck)
        {
            _needsGapCheck = false;
            _needsGapBackfill = _start.HasGapBefore(header.Time);
        }

        position = new Cursor(host.Root, header.Seq, header.Time);
        return processor.Process(header, json);
    }

    private FrameResult ReadNotice(ReadOnlyMemory<byte> json)
    {
        var name = FrameParser.ParseNoticeName(json);
        if (name is null)
        {
            return FrameResult.Malformed;
        }

        if (name == JetstreamErrors.FutureCursor && _start.CanResumeBySeq(host))
        {
            throw new JetstreamException("It has not reached the stored seq.", name);
        }

        if (name == JetstreamErrors.OutdatedCursor)
        {
            _needsGapCheck = false;
            _needsGapBackfill = true;
        }

        return FrameResult.Ignored;
    }

    private async ValueTask DispatchAsync(BusEvent? busEvent, CancellationToken cancellation)
    {
        _isDispatching = true;
        if (_needsGapBackfill)
        {
            await dispatcher.BackfillGapAsync(_start.Time, cancellation);
            _needsGapBackfill = false;
        }

        if (busEvent is not null)
        {
            await dispatcher.DispatchAsync(busEvent, cancellation);
        }

        _isDispatching = false;
    }

    private void MoveCursor(Cursor position)
    {
        // Replayed and reordered frames must not move the cursor back. A frame dated
        // far ahead must not move it either, or a reconnect would skip real events.
        var isBehind = position.Time < _cursor.Time && _cursor.IsFromFrame;
        if (isBehind || position.Time > state.LatestPlausibleTime)
        {
            return;
        }

        lock (_cursorLock)
        {
            _cursor = position;
        }
    }
}
