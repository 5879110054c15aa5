using System.Buffers;
using System.Buffers.Binary;
using Weir.Simulator.Bluesky;
using ZstdSharp;

namespace Weir.Simulator.Jetstream;

/// <summary>Turns events into WebSocket frames, so that many can go out in one write.</summary>
internal sealed class FrameEncoder(Wire wire, byte[]? dictionary, long seqOffset)
{
    private const byte FinalText = 0x81;
    private const byte FinalBinary = 0x82;

    private readonly Lazy<Compressor> _compressor = new(() =>
    {
        var compressor = new Compressor();
        compressor.LoadDictionary(dictionary);
        return compressor;
    });

    /// <summary>Equal for encoders that give the same bytes.</summary>
    public (Wire, int, long) Format => (wire, dictionary is null ? 0 : ZstdDictionaries.IdOf(dictionary), seqOffset);

    public ReadOnlyMemory<byte> Encode(IEnumerable<StreamEvent> changes)
    {
        var output = new ArrayBufferWriter<byte>();
        lock (_compressor)
        {
            foreach (var change in changes)
            {
                var json = Frames.Json(change with { Seq = change.Seq + seqOffset }, wire);

                // A raw frame can be zstd already.
                Write(output, dictionary is null || json is [0x28, 0xB5, 0x2F, 0xFD, ..] ? json : _compressor.Value.Wrap(json));
            }
        }

        return output.WrittenMemory;
    }

    // RFC 6455, section 5.2.
    private void Write(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> payload)
    {
        Span<byte> length = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(length, payload.Length);
        output.Write([dictionary is null ? FinalText : FinalBinary]);
        output.Write(payload.Length switch
        {
            < 126 => length[^1..],
            <= ushort.MaxValue => [126, .. length[^2..]],
            _ => [127, .. length],
        });
        output.Write(payload);
    }
}
