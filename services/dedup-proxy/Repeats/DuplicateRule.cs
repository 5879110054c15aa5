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

    /// <summary>Tells whether the entry is delivered, given what the reader has seen of its post.</summary>
    public bool Passes(Entry entry, SeenPost? seen, Delivery delivery)
    {
        if (entry.PostKey is null)
        {
            return true;
        }

        // An entry that was delivered passes again, or a reload would empty the timeline.
        var earlierEntries = seen?.Entries ?? [];
        if (earlierEntries.FirstOrDefault(earlier => earlier.Id == entry.Key && earlier.WasDelivered()) is { } same)
        {
            var isFromElsewhere = !same.Timelines.Contains(delivery.Timeline) && delivery.CanRelyOn(same);
            return !(Strict && isFromElsewhere) || IsNewEdit(entry, seen);
        }

        if (HideEngaged && entry is { IsBoost: true, IsEngaged: true })
        {
            return false;
        }

        return IsNewEdit(entry, seen)
            || !earlierEntries.Any(earlier => delivery.CanRelyOn(earlier) && Repeats(entry, earlier));
    }

    /// <summary>Returns what the reader has seen of the entry's post after the entry has gone by.</summary>
    public SeenPost Record(Entry entry, SeenPost? seen, Verdict verdict, Delivery delivery)
    {
        var now = delivery.At;
        seen ??= new SeenPost { Id = entry.PostKey!.Value, FirstSeenAt = now, LastSeenAt = now };
        var known = seen.Entries.FirstOrDefault(earlier => earlier.Id == entry.Key);
        var before = known ?? new SeenEntry(seen.Id, entry.Key, entry.Kind, Timelines: []);
        var after = verdict switch
        {
            Verdict.Delivered => Delivered(entry, before, delivery),
            Verdict.Hidden => before with { ReaderId = delivery.Reader, HiddenAt = before.HiddenAt ?? now },
            _ => before,
        };

        // An entry that a page shows takes the place of those that went by unread on a stream.
        var isNewlyDelivered = after.WasDelivered() && !before.WasDelivered();
        var others = seen.Entries
            .Where(other => other != known)
            .Select(other => isNewlyDelivered && IsUnreadRepeat(other) ? other.Released() : other);

        // If nothing has changed, the result equals what was given, and so is not written again.
        return seen with
        {
            LastSeenAt = now - seen.LastSeenAt < LastSeenPrecision ? seen.LastSeenAt : now,
            EditedAt = verdict == Verdict.Delivered && IsNewEdit(entry, seen) ? entry.EditedAt : seen.EditedAt,
            Boosts = seen.Boosts + (known is null && entry.IsBoost ? 1 : 0),
            Entries = after == known ? seen.Entries : [.. others, after],
        };

        bool IsUnreadRepeat(SeenEntry other) =>
            other.WasDelivered() && !delivery.CanRelyOn(other) && Repeats(entry, other);
    }

    private static SeenEntry Delivered(Entry entry, SeenEntry before, Delivery delivery) => before with
    {
        ReaderId = delivery.Reader,
        Position = entry.Position,
        Timelines = before.Timelines.Contains(delivery.Timeline)
            ? before.Timelines
            : [.. before.Timelines, delivery.Timeline],
        IsOnlyStreamed = delivery.IsStream && (before.IsOnlyStreamed || !before.WasDelivered()),
        HiddenAt = before.WasDelivered() ? before.HiddenAt : null,
    };

    /// <summary>Tells whether the policy allows only one of two entries of the same post.</summary>
    private bool Repeats(Entry entry, SeenEntry other) => Policy switch
    {
        BoostPolicy.ShowAll when entry.IsBoost => false,
        BoostPolicy.FilterAll => true,
        _ => entry.IsBoost == (other.Kind != EntryKind.Original),
    };
}
