using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// The pure rule for which entries are repeats, and for what a reader has seen once an entry has gone by.
/// </summary>
/// <param name="Strict">Whether an entry that was delivered in one timeline is hidden in the others.</param>
/// <param name="HideEngaged">Whether new boosts of a post that the reader engaged with are hidden.</param>
internal sealed record DuplicateRule(BoostPolicy Policy, bool Strict = false, bool HideEngaged = false)
{
    private static readonly TimeSpan LastSeenPrecision = TimeSpan.FromMinutes(1);

    /// <summary>
    /// Tells whether the entry has a later edit than the reader has had. No edit counts as the oldest.
    /// </summary>
    public static bool IsNewEdit(Entry entry, SeenPost? seen) =>
        seen is not null && Nullable.Compare(entry.EditedAt, seen.EditedAt) > 0;

    /// <summary>Returns what the reader has seen of the entry's post after the entry has gone by.</summary>
    /// <param name="deliveredIn">The timeline, or null if the entry was hidden.</param>
    public static SeenPost Record(Entry entry, SeenPost? seen, TimelineId? deliveredIn, DateTimeOffset now)
    {
        seen ??= new SeenPost { Id = entry.PostKey!.Value, FirstSeenAt = now, LastSeenAt = now };
        var known = seen.Entries.FirstOrDefault(earlier => earlier.Id == entry.Key);
        var updated = known ?? new SeenEntry(seen.Id, entry.Key, entry.Kind, Timelines: []);
        if (deliveredIn is { } timeline && !updated.Timelines.Contains(timeline))
        {
            updated = updated with { Timelines = [.. updated.Timelines, timeline] };
        }

        // If nothing has changed, the result equals what was given, and so is not written again.
        return seen with
        {
            LastSeenAt = now - seen.LastSeenAt < LastSeenPrecision ? seen.LastSeenAt : now,
            EditedAt = deliveredIn is not null && IsNewEdit(entry, seen) ? entry.EditedAt : seen.EditedAt,
            Boosts = seen.Boosts + (known is null && entry.IsBoost ? 1 : 0),
            Entries = updated == known ? seen.Entries : [.. seen.Entries.Where(other => other != known), updated],
        };
    }

    /// <summary>Tells whether the entry is delivered, given what the reader has seen of its post.</summary>
    public bool Passes(Entry entry, SeenPost? seen, TimelineId timeline)
    {
        if (entry.PostKey is null)
        {
            return true;
        }

        // An entry that was delivered passes again, or a reload would empty the timeline.
        var delivered = seen?.Entries.Where(earlier => earlier.WasDelivered()) ?? [];
        if (delivered.FirstOrDefault(earlier => earlier.Id == entry.Key) is { } same)
        {
            return !Strict || same.Timelines.Contains(timeline) || IsNewEdit(entry, seen);
        }

        if (HideEngaged && entry is { IsBoost: true, IsEngaged: true })
        {
            return false;
        }

        if (IsNewEdit(entry, seen))
        {
            return true;
        }

        var hasDeliveredItsKind = delivered.Any(earlier => entry.IsBoost == (earlier.Kind != EntryKind.Original));
        return Policy switch
        {
            BoostPolicy.ShowAll when entry.IsBoost => true,
            BoostPolicy.FilterAll => !delivered.Any(),
            _ => !hasDeliveredItsKind,
        };
    }
}
