using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>Whether the upstream has entries beyond those that have been fetched.</summary>
internal enum MoreEntries
{
    None,

    /// <summary>There may be more, and they can be fetched.</summary>
    Available,

    /// <summary>There may be more, but this request has used up its refills.</summary>
    NotForThisRequest,
}

/// <summary>The entries from which one page is to be made.</summary>
/// <param name="Entries">
/// They are in the direction of the request, so the one nearest to its cursor comes first.
/// </param>
/// <param name="Size">How many entries make a full page.</param>
internal sealed record Candidates(
    IReadOnlyList<Entry> Entries, TimelineId Timeline, int Size, bool OldestFirst, MoreEntries More);
