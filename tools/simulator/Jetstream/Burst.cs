using System.Collections.Concurrent;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// Events that are encoded and compressed once, and can then be sent many times. A benchmark
/// uses it so that the simulator is not the bottleneck.
/// </summary>
public sealed class Burst(IReadOnlyList<StreamEvent> events)
{
    private readonly ConcurrentDictionary<FrameFormat, ReadOnlyMemory<byte>> _encoded = new();

    public int Count => events.Count;

    internal ReadOnlyMemory<byte> EncodedBy(FrameEncoder encoder) =>
        _encoded.GetOrAdd(encoder.Format, _ => encoder.Encode(events));
}
