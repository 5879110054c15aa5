using Weir.Shared.Ids;

namespace Weir.DedupProxy.Timelines;

/// <summary>The key of a timeline, which is derived from its <see cref="TimelineName"/>.</summary>
internal readonly record struct TimelineId(long Value) : ITypedId<TimelineId>
{
    public static TimelineId FromValue(long value) => new(value);

    public int CompareTo(TimelineId other) => Value.CompareTo(other.Value);
}
