using System.Net.WebSockets;
using ZstdSharp;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Turns a WebSocket's messages into frames of JSON, in two buffers that never grow.</summary>
internal sealed class FrameSocket : IDisposable
{
    /// <summary>Before and after decompression. A record may have 1 MB as CBOR.</summary>
    public const int MaxFrameBytes = 2 << 20;

    // Uninitialised, so that only the pages that frames reach take up memory.
    private readonly byte[] _message = GC.AllocateUninitializedArray<byte>(MaxFrameBytes + 1);
    private readonly byte[] _json = GC.AllocateUninitializedArray<byte>(MaxFrameBytes);
    private readonly Decompressor _zstd = new();
    private int _length;
    private bool _overflowed;

    public FrameSocket(WebSocket socket, byte[]? dictionary)
    {
        Socket = socket;
        _zstd.LoadDictionary(dictionary);
    }

    public WebSocket Socket { get; }

    /// <summary>Where the next receive should write.</summary>
    public Memory<byte> Room => _message.AsMemory(_length);

    /// <summary>Takes note of a receive into <see cref="Room"/>.</summary>
    /// <param name="frame">Valid until the next receive.</param>
    /// <returns>Null in the middle of a message, and <see cref="FrameOutcome.Taken"/> when there is a frame.</returns>
    public FrameOutcome? Advance(ValueWebSocketReceiveResult received, out ReadOnlyMemory<byte> frame)
    {
        frame = default;
        if (received.MessageType == WebSocketMessageType.Close)
        {
            throw new StreamFaultException($"It closed the socket ({(int?)Socket.CloseStatus}).");
        }

        _length += received.Count;
        if (_length > MaxFrameBytes)
        {
            (_length, _overflowed) = (0, true);
        }

        if (!received.EndOfMessage)
        {
            return null;
        }

        var overflowed = _overflowed;
        (frame, _length, _overflowed) = (_message.AsMemory(0, _length), 0, false);
        return overflowed ? FrameOutcome.Oversized
            : received.MessageType == WebSocketMessageType.Binary ? Decompress(ref frame)
            : FrameOutcome.Taken;
    }

    public void Dispose()
    {
        Socket.Dispose();
        _zstd.Dispose();
    }

    private FrameOutcome Decompress(ref ReadOnlyMemory<byte> frame)
    {
        try
        {
            var fits = _zstd.TryUnwrap(frame.Span, _json, out var length);
            frame = _json.AsMemory(0, fits ? length : 0);
            return fits ? FrameOutcome.Taken : FrameOutcome.Oversized;
        }
        catch (ZstdException)
        {
            return FrameOutcome.Malformed;
        }
    }
}
