using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// The pure rule for making a page out of candidates. It applies <see cref="DuplicateRule"/>, and keeps the page as
/// long as the app asked for, since many apps take a short page for the end of the timeline.
/// </summary>
/// <param name="seen">What the reader has seen of the candidates' posts so far.</param>
internal sealed class PageRule(
    DuplicateRule rule, Candidates candidates, IReadOnlyDictionary<SeenPostId, SeenPost> seen, DateTimeOffset now)
{
    /// <summary>Returns the decision, or null when more candidates should be fetched first.</summary>
    public PageDecision? Decide()
    {
        // The page takes no more candidates than it must, so that none is hidden for the sake of one that is not sent.
        var size = candidates.Size;
        var available = candidates.Entries.Count;
        var decision = DecideFirst(Math.Min(size, available));
        while (decision.SentCount < size && decision.Sent.Length < available)
        {
            decision = DecideFirst(Math.Min(decision.Sent.Length + size - decision.SentCount, available));
        }

        var shortBy = size - decision.SentCount;
        var nothingIsHidden = decision.SentCount == available;
        if (shortBy <= 0 || nothingIsHidden || candidates.More == MoreEntries.None)
        {
            return decision;
        }

        return candidates.More == MoreEntries.Available
            ? null
            : DecideFirst(available, FillWithRepeats(decision.Sent, shortBy));
    }

    /// <summary>
    /// Sends the furthest repeats after all, so that an app that pages by its last entry gets past the others.
    /// </summary>
    private static bool[] FillWithRepeats(bool[] sent, int shortBy)
    {
        bool[] filled = [.. sent];
        for (var index = filled.Length - 1; index >= 0 && shortBy > 0; index--)
        {
            if (!filled[index])
            {
                filled[index] = true;
                shortBy--;
            }
        }

        return filled;
    }

    /// <summary>
    /// Goes through the first candidates from the oldest to the newest, so that the oldest of a kind is kept.
    /// </summary>
    /// <param name="forced">If this is given, it says which are sent, and the rule is not asked.</param>
    private PageDecision DecideFirst(int count, bool[]? forced = null)
    {
        var sent = new bool[count];
        var seenAfter = new Dictionary<SeenPostId, SeenPost>(count);
        var edits = 0;
        for (var step = 0; step < count; step++)
        {
            var index = candidates.OldestFirst ? step : count - 1 - step;
            var entry = candidates.Entries[index];
            if (entry.PostKey is not { } post)
            {
                sent[index] = true;
                continue;
            }

            var before = seenAfter.GetValueOrDefault(post) ?? seen.GetValueOrDefault(post);
            sent[index] = forced?[index] ?? rule.Passes(entry, before, candidates.Timeline);
            if (sent[index] && DuplicateRule.IsNewEdit(entry, before))
            {
                edits++;
            }

            seenAfter[post] = DuplicateRule.Record(entry, before, sent[index] ? candidates.Timeline : null, now);
        }

        return new PageDecision(sent, seenAfter, edits);
    }
}
