namespace Weir.DedupProxy.Repeats;

/// <summary>What the upstream has, beyond the entries at hand.</summary>
internal enum Supply
{
    Ended,

    /// <summary>There may be more, and it can be fetched.</summary>
    Available,

    /// <summary>There may be more, but not for this request.</summary>
    Withheld,
}

/// <param name="Entries">In the direction of the request: the nearest to its cursor first.</param>
/// <param name="Size">How many entries make a full page.</param>
internal sealed record Candidates(IReadOnlyList<Entry> Entries, long Timeline, int Size, bool OldestFirst, Supply Supply);

/// <param name="Sent">For each candidate that the page reaches over, whether it is sent. The rest are left for the next page.</param>
/// <param name="Seen">The reader's state afterwards, for the posts that the page reaches over.</param>
/// <param name="Edits">How many entries bring an edit that the reader has not had.</param>
internal sealed record Verdict(bool[] Sent, IReadOnlyDictionary<long, SeenPost> Seen, int Edits)
{
    public int Count => Sent.Count(sent => sent);
}

/// <summary>Makes a page that is as long as the app asked for, since many take a short one for the end of the timeline.</summary>
internal sealed class PageRule(DuplicateRule rule, Candidates candidates, IReadOnlyDictionary<long, SeenPost> seen, DateTimeOffset now)
{
    /// <returns>Null when more candidates should be fetched first.</returns>
    public Verdict? Decide()
    {
        // The page reaches no further than it must, so that an entry is never hidden for the sake of one that is not sent.
        var (size, available) = (candidates.Size, candidates.Entries.Count);
        var verdict = Decide(Math.Min(size, available));
        while (verdict.Count < size && verdict.Sent.Length < available)
        {
            verdict = Decide(Math.Min(verdict.Sent.Length + size - verdict.Count, available));
        }

        var shortBy = size - verdict.Count;
        if (shortBy <= 0 || verdict.Count == available || candidates.Supply == Supply.Ended)
        {
            return verdict;
        }

        return candidates.Supply == Supply.Available ? null : Decide(available, Filled(verdict.Sent, shortBy));
    }

    /// <summary>Takes the furthest repeats, so that an app that pages by its last entry gets past all the others.</summary>
    private static bool[] Filled(bool[] sent, int shortBy)
    {
        bool[] filled = [.. sent];
        for (var index = filled.Length - 1; index >= 0 && shortBy > 0; index--)
        {
            shortBy -= filled[index] ? 0 : 1;
            filled[index] = true;
        }

        return filled;
    }

    /// <summary>Goes through the nearest candidates from the oldest to the newest.</summary>
    private Verdict Decide(int reach, bool[]? settled = null)
    {
        var (sent, after, edits) = (new bool[reach], new Dictionary<long, SeenPost>(reach), 0);
        for (var step = 0; step < reach; step++)
        {
            var index = candidates.OldestFirst ? step : reach - 1 - step;
            var entry = candidates.Entries[index];
            var before = entry.PostKey is { } key ? after.GetValueOrDefault(key) ?? seen.GetValueOrDefault(key) : null;
            sent[index] = settled?[index] ?? rule.Passes(entry, before, candidates.Timeline);
            edits += sent[index] && DuplicateRule.IsNewEdit(entry, before) ? 1 : 0;
            if (entry.PostKey is { } post)
            {
                after[post] = DuplicateRule.Record(entry, before, sent[index] ? candidates.Timeline : null, now);
            }
        }

        return new Verdict(sent, after, edits);
    }
}
