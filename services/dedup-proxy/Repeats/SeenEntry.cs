using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>One timeline entry that has gone by for a post: the original, or a boost of it.</summary>
/// <param name="Timelines">
/// Where it was delivered. It is empty for an entry that was hidden, or has been released.
/// </param>
internal sealed record SeenEntry(SeenPostId PostId, EntryId Id, EntryKind Kind, TimelineId[] Timelines)
{
    public bool WasDelivered() => Timelines.Length > 0;
}
