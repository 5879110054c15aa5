using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Status;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Reads one socket, and knows how far it has come.</summary>
/// <param name="expectsOverlap">Whether the frame at the cursor is sure to come again unless the server has skipped events.</param>
internal sealed class Lane(JetstreamHost host, Cursor start, bool expectsOverlap, FrameReader reader, Outflow outflow, StreamState state)
{
    private readonly Lock _lock = new();
    private readonly Cursor _start = start;
    private Cursor _cursor = start;
    private bool _gapSuspected = expectsOverlap;
    private bool _gapFound;
    private long _signsOfLife;
    private volatile bool _heldUp;

    /// <summary>Whatever the frames up to here made has been given to the outflow.</summary>
    public Cursor Cursor
    {
        get
        {
            lock (_lock)
            {
                return _cursor;
            }
        }
    }

    /// <summary>Grows with every well-formed frame, and while the lane waits for the outflow, which is not the server's silence.</summary>
    public long SignsOfLife => _heldUp ? Interlocked.Increment(ref _signsOfLife) : Volatile.Read(ref _signsOfLife);

    /// <summary>Ends only by throwing. Nothing in the loop allocates for a frame that the filter drops.</summary>
    public async Task RunAsync(FrameSocket frames, CancellationToken cancellation)
    {
        // A token in each receive would cost a registration for each frame.
        await using var abort = cancellation.Register(frames.Socket.Abort);
        while (true)
        {
            var received = await frames.Socket.ReceiveAsync(frames.Room, CancellationToken.None);
            if (frames.Advance(received, out var json) is not { } outcome)
            {
                continue;
            }

            var (made, place) = (default(BusEvent), default(Cursor?));
            state.Count(outcome == FrameOutcome.Taken ? Read(json, out made, out place) : outcome);
            if (made is not null || _gapFound)
            {
                _heldUp = true;
                await HandOnAsync(made, cancellation);
                _heldUp = false;
            }

            if (place is { } reached)
            {
                Advance(reached);
            }
        }
    }

    private FrameOutcome Read(ReadOnlyMemory<byte> json, out BusEvent? made, out Cursor? place)
    {
        if (!FrameHeader.TryRead(json.Span, out var header))
        {
            (made, place) = (null, null);
            return ReadNotice(Frames.NoticeIn(json));
        }

        _gapFound |= _gapSuspected && _start.IsSkippedBy(header.Time);
        _gapSuspected = false;
        place = new Cursor(host.Root, header.Seq, header.Time);
        return reader.Read(header, json, out made);
    }

    private FrameOutcome ReadNotice(string? name)
    {
        if (name == StreamFaultException.FutureCursor && _start.ResumesBySeq(host))
        {
            throw new StreamFaultException("It has not reached the stored seq.", name);
        }

        if (name == StreamFaultException.OutdatedCursor)
        {
            (_gapFound, _gapSuspected) = (true, false);
        }

        return name is null ? FrameOutcome.Malformed : FrameOutcome.Ignored;
    }

    private async ValueTask HandOnAsync(BusEvent? made, CancellationToken cancellation)
    {
        if (_gapFound)
        {
            await outflow.FillGapAsync(_start.Time, cancellation);
            _gapFound = false;
        }

        await (made is null ? ValueTask.CompletedTask : outflow.SendAsync(made, cancellation));
    }

    /// <summary>The cursor stays put through the overlap and through reordered frames, and no frame can send it into the future.</summary>
    private void Advance(Cursor reached)
    {
        _signsOfLife++;
        if ((reached.Time >= _cursor.Time || !_cursor.IsFromFrame) && reached.Time <= state.LatestPlausibleTime)
        {
            lock (_lock)
            {
                _cursor = reached;
            }
        }
    }
}
