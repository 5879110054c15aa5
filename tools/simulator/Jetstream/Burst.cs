using System.Collections.Concurrent;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>Events that are encoded and compressed once and then sent many times, at the cost of a copy.</summary>
public sealed class Burst(IReadOnlyList<StreamEvent> events)
{
    private readonly ConcurrentDictionary<(Wire, int, long), ReadOnlyMemory<byte>> _encoded = new();

    public int Count => events.Count;

    internal ReadOnlyMemory<byte> EncodedBy(FrameEncoder encoder) => _encoded.GetOrAdd(encoder.Format, _ => encoder.Encode(events));
}
