using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>To whom, where and how entries are being delivered.</summary>
/// <param name="StreamWasReadUpTo">
/// For a page, the position up to which the app has shown that it reads its stream, if it has.
/// </param>
internal sealed record Delivery(
    ReaderId Reader, TimelineId Timeline, DateTimeOffset At, bool IsStream = false, string? StreamWasReadUpTo = null)
{
    /// <summary>
    /// Tells whether an earlier entry may hide one of this delivery. Some apps hold a stream open and ignore its
    /// statuses, so what only went by on a stream hides nothing in a page, unless the app is known to have it.
    /// </summary>
    public bool CanRelyOn(SeenEntry earlier)
    {
        if (!earlier.WasDelivered())
        {
            return false;
        }

        return IsStream
            || !earlier.IsOnlyStreamed
            || (StreamWasReadUpTo is not null && string.CompareOrdinal(earlier.Position, StreamWasReadUpTo) <= 0);
    }
}
