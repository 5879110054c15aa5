using System.Net.WebSockets;
using ZstdSharp;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Assembles and decompresses a WebSocket's messages into frames of JSON, using two fixed
/// buffers. The caller awaits <see cref="ReceiveAsync"/> and passes the result to
/// <see cref="Advance"/>. One async method that did both would allocate whenever it had to
/// wait.
/// </summary>
internal sealed class FrameSocket : IDisposable
{
    /// <summary>
    /// The limit holds before and after decompression. A record may be 1 MB as CBOR, and more
    /// as JSON.
    /// </summary>
    private const int MaxFrameBytes = 2 * 1024 * 1024;

    // The buffers are not zeroed, so only the pages that frames reach take up memory.
    // The extra byte lets a message that is over the limit be noticed.
    private readonly byte[] _message = GC.AllocateUninitializedArray<byte>(MaxFrameBytes + 1);
    private readonly byte[] _decompressed = GC.AllocateUninitializedArray<byte>(MaxFrameBytes);
    private readonly Decompressor _zstd = new();
    private readonly WebSocket _socket;
    private int _messageLength;
    private bool _isOversized;

    public FrameSocket(WebSocket socket, byte[]? dictionary)
    {
        _socket = socket;
        _zstd.LoadDictionary(dictionary);
    }

    /// <summary>
    /// Receives the next part of a message. A cancellation token would cost a registration for
    /// each frame, so a receive is cancelled with <see cref="Abort"/> instead.
    /// </summary>
    public ValueTask<ValueWebSocketReceiveResult> ReceiveAsync() =>
        _socket.ReceiveAsync(_message.AsMemory(_messageLength), CancellationToken.None);

    /// <summary>Adds what was received to the current message.</summary>
    /// <param name="frame">
    /// The JSON of a complete frame. It is valid until the next receive.
    /// </param>
    public ReceiveStatus Advance(ValueWebSocketReceiveResult received, out ReadOnlyMemory<byte> frame)
    {
        frame = default;
        if (received.MessageType == WebSocketMessageType.Close)
        {
            throw new JetstreamException($"It closed the socket ({(int?)_socket.CloseStatus}).");
        }

        _messageLength += received.Count;
        if (_messageLength > MaxFrameBytes)
        {
            // The rest of the message still has to be received, so it overwrites the buffer.
            _messageLength = 0;
            _isOversized = true;
        }

        if (!received.EndOfMessage)
        {
            return ReceiveStatus.Incomplete;
        }

        var message = _message.AsMemory(0, _messageLength);
        _messageLength = 0;
        if (_isOversized)
        {
            _isOversized = false;
            return ReceiveStatus.Oversized;
        }

        if (received.MessageType == WebSocketMessageType.Binary)
        {
            return Decompress(message.Span, out frame);
        }

        frame = message;
        return ReceiveStatus.Complete;
    }

    public ValueTask SendAsync(ReadOnlyMemory<byte> json, CancellationToken cancellation) =>
        _socket.SendAsync(json, WebSocketMessageType.Text, endOfMessage: true, cancellation);

    public void Abort() => _socket.Abort();

    public void Dispose()
    {
        _socket.Dispose();
        _zstd.Dispose();
    }

    private ReceiveStatus Decompress(ReadOnlySpan<byte> message, out ReadOnlyMemory<byte> frame)
    {
        frame = default;
        try
        {
            if (!_zstd.TryUnwrap(message, _decompressed, out var length))
            {
                return ReceiveStatus.Oversized;
            }

            frame = _decompressed.AsMemory(0, length);
            return ReceiveStatus.Complete;
        }
        catch (ZstdException)
        {
            return ReceiveStatus.Corrupt;
        }
    }
}
