using Weir.DedupProxy.Readers;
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

/// <summary>The entries from which one page, or one streamed event, is to be made.</summary>
/// <param name="Entries">
/// They are in the direction of the request, so the one nearest to its cursor comes first.
/// </param>
/// <param name="Size">How many entries make a full page.</param>
internal sealed record Candidates(
    IReadOnlyList<Entry> Entries, TimelineId Timeline, int Size, bool OldestFirst, MoreEntries More)
{
    public bool IsStreamed { get; private init; }

    /// <summary>The span in which the timeline has these entries and no others.</summary>
    public TimelineSpan? Fetched { get; init; }

    /// <summary>The rest of the span that the app asked about.</summary>
    public TimelineSpan? Unfetched { get; init; }

    /// <summary>For a poll, the newest entry that the app says it has.</summary>
    public EntryId? PolledAbove { get; init; }

    /// <summary>Whether the upstream sent less than a page, which mostly means that the timeline ends there.</summary>
    public bool MayBeTheLast => Entries.Count < Size && More == MoreEntries.Available;

    public static Candidates Streamed(Entry entry, TimelineId timeline) =>
        new([entry], timeline, Size: 1, OldestFirst: true, MoreEntries.None) { IsStreamed = true };
}
