using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// The pure rule for making a page out of candidates. It applies <see cref="DuplicateRule"/>, and keeps the page as
/// long as the app asked for, since many apps take a short page for the end of the timeline.
/// </summary>
internal sealed class PageRule(DuplicateRule rule, Candidates candidates, ReaderHistory history, Delivery delivery)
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

        // An app may stop at a short page. Only a refill can tell that an entry which stood further on is gone.
        if (candidates.MayBeTheLast && history.HasEntriesFurtherOn)
        {
            return null;
        }

        var shortBy = size - decision.SentCount;
        var nothingIsHidden = decision.SentCount == available;
        if (shortBy <= 0 || nothingIsHidden || candidates.More == MoreEntries.None)
        {
            return decision;
        }

        return candidates.More == MoreEntries.Available
            ? null
            : DecideFirst(available, FurthestRepeats(decision.Sent, shortBy));
    }

    /// <summary>
    /// Chooses the furthest repeats as fillers, so that an app that pages by its last entry gets past the others.
    /// </summary>
    private static HashSet<int> FurthestRepeats(bool[] sent, int count) =>
        [.. Enumerable.Range(0, sent.Length).Where(index => !sent[index]).TakeLast(count)];

    /// <summary>
    /// Goes through the first candidates from the oldest to the newest, so that the oldest of a kind is kept.
    /// </summary>
    /// <param name="fillers">The indexes of the repeats that are sent nonetheless.</param>
    private PageDecision DecideFirst(int count, HashSet<int>? fillers = null)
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

            var before = seenAfter.GetValueOrDefault(post) ?? history.Posts.GetValueOrDefault(post);
            var verdict = Verdict.Delivered;
            if (!rule.Passes(entry, before, delivery))
            {
                verdict = fillers?.Contains(index) == true ? Verdict.Filler : Verdict.Hidden;
            }

            sent[index] = verdict != Verdict.Hidden;
            if (verdict == Verdict.Delivered && DuplicateRule.IsNewEdit(entry, before))
            {
                edits++;
            }

            seenAfter[post] = rule.Record(entry, before, verdict, delivery);
        }

        return new PageDecision(sent, seenAfter, edits);
    }
}
