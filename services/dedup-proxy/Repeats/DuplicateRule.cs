namespace Weir.DedupProxy.Repeats;

/// <summary>Which entries are repeats, and what a reader has seen once an entry has gone by.</summary>
internal sealed record DuplicateRule(BoostPolicy Policy, bool Strict = false, bool HideEngaged = false)
{
    private static readonly TimeSpan LastSeenPrecision = TimeSpan.FromMinutes(1);

    /// <summary>Having no edit time is older than any.</summary>
    public static bool IsNewEdit(Entry entry, SeenPost? seen) => seen is not null && Nullable.Compare(entry.EditedAt, seen.EditedAt) > 0;

    public bool Passes(Entry entry, SeenPost? seen, long timeline)
    {
        if (entry.PostKey is null)
        {
            return true;
        }

        // What was delivered passes again, or a reload would empty the timeline.
        var delivered = seen?.Entries.Where(earlier => earlier.WasDelivered()) ?? [];
        if (delivered.FirstOrDefault(earlier => earlier.Id == entry.Key) is { } same)
        {
            return !Strict || same.Timelines.Contains(timeline) || IsNewEdit(entry, seen);
        }

        if (HideEngaged && entry is { IsBoost: true, IsEngaged: true })
        {
            return false;
        }

        return IsNewEdit(entry, seen) || Policy switch
        {
            BoostPolicy.ShowAll when entry.IsBoost => true,
            BoostPolicy.FilterAll => !delivered.Any(),
            _ => !delivered.Any(earlier => entry.IsBoost == (earlier.Kind != EntryKind.Original)),
        };
    }

    /// <param name="deliveredIn">The timeline, or null if the entry was hidden.</param>
    public static SeenPost Record(Entry entry, SeenPost? seen, long? deliveredIn, DateTimeOffset now)
    {
        seen ??= new SeenPost { Id = entry.PostKey!.Value, FirstSeenAt = now, LastSeenAt = now };
        var known = seen.Entries.FirstOrDefault(earlier => earlier.Id == entry.Key);
        var updated = known ?? new SeenEntry(seen.Id, entry.Key, entry.Kind, []);
        if (deliveredIn is { } timeline && !updated.Timelines.Contains(timeline))
        {
            updated = updated with { Timelines = [.. updated.Timelines, timeline] };
        }

        return seen with
        {
            LastSeenAt = now - seen.LastSeenAt < LastSeenPrecision ? seen.LastSeenAt : now,
            EditedAt = deliveredIn is not null && IsNewEdit(entry, seen) ? entry.EditedAt : seen.EditedAt,
            Boosts = seen.Boosts + (known is null && entry.IsBoost ? 1 : 0),
            Entries = updated == known ? seen.Entries : [.. seen.Entries.Where(other => other != known), updated],
        };
    }
}
