using System.Buffers;
using System.Buffers.Binary;
using Weir.Simulator.Bluesky;
using ZstdSharp;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// Turns events into complete WebSocket frames, so that many of them can go out in one write.
/// </summary>
internal sealed class FrameEncoder(Wire wire, byte[]? dictionary, long seqOffset)
{
    private const byte FinalTextFrame = 0x81;
    private const byte FinalBinaryFrame = 0x82;
    private const byte TwoByteLengthFollows = 126;
    private const byte EightByteLengthFollows = 127;

    private readonly Lazy<Compressor> _compressor = new(() =>
    {
        var compressor = new Compressor();
        compressor.LoadDictionary(dictionary);
        return compressor;
    });

    public FrameFormat Format => new(wire, dictionary is null ? null : ZstdDictionaries.IdOf(dictionary), seqOffset);

    public ReadOnlyMemory<byte> Encode(IEnumerable<StreamEvent> changes)
    {
        var output = new ArrayBufferWriter<byte>();
        lock (_compressor)
        {
            foreach (var change in changes)
            {
                var json = Frames.Json(change with { Seq = change.Seq + seqOffset }, wire);

                // The body of a raw event may be compressed already.
                var mustCompress = dictionary is not null && !json.AsSpan().StartsWith(ZstdDictionaries.FrameMagic);
                WriteFrame(output, mustCompress ? _compressor.Value.Wrap(json) : json);
            }
        }

        return output.WrittenMemory;
    }

    // RFC 6455, section 5.2, gives the layout of a frame.
    private void WriteFrame(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> payload)
    {
        output.Write([dictionary is null ? FinalTextFrame : FinalBinaryFrame]);
        if (payload.Length < TwoByteLengthFollows)
        {
            output.Write([(byte)payload.Length]);
        }
        else if (payload.Length <= ushort.MaxValue)
        {
            output.Write([TwoByteLengthFollows]);
            BinaryPrimitives.WriteUInt16BigEndian(output.GetSpan(sizeof(ushort)), (ushort)payload.Length);
            output.Advance(sizeof(ushort));
        }
        else
        {
            output.Write([EightByteLengthFollows]);
            BinaryPrimitives.WriteInt64BigEndian(output.GetSpan(sizeof(long)), payload.Length);
            output.Advance(sizeof(long));
        }

        output.Write(payload);
    }
}
