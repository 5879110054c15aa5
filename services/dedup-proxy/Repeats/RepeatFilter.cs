using System.Diagnostics;
using Microsoft.Extensions.Options;
using Weir.DedupProxy.Readers;
using Weir.Shared.Storage;

namespace Weir.DedupProxy.Repeats;

/// <summary>Decides which entries a reader is sent, by their stored state, for pages and streams alike.</summary>
internal sealed class RepeatFilter(
    SeenPosts store, FailOpen failOpen, DedupMetrics metrics, IOptions<DedupOptions> options, TimeProvider clock)
{
    private readonly DuplicateRule _rule = options.Value.ToRule();

    /// <summary>
    /// Returns, for each of the first candidates, whether it is sent, or null when more candidates are needed. While
    /// any of Weir's servers is away, nothing is hidden.
    /// </summary>
    public async Task<bool[]?> DecideAsync(Reader reader, Candidates candidates)
    {
        var startedAt = Stopwatch.GetTimestamp();

        // Its continuation runs inline, so the page is on its way before the write competes with it for a processor.
        var decided = new TaskCompletionSource<PageDecision?>();

        // Even an empty page has something to tell: whatever was delivered in its span is gone.
        var concernsHistory = candidates.Fetched is not null
            || candidates.Entries.Any(entry => entry.PostKey is not null);
        if (options.Value.Enabled && concernsHistory && failOpen.AreServersUp())
        {
            // The page leaves as soon as it is decided, while the decision is still being written. The reader's next
            // decision waits for that write, on any replica.
            var storing = failOpen.TryAsync(timeout => store.DecideAsync(reader, candidates, Decide, timeout));
            await Task.WhenAny(decided.Task, storing);
        }

        if (!decided.Task.IsCompleted)
        {
            return [.. candidates.Entries.Take(candidates.Size).Select(_ => true)];
        }

        var decision = await decided.Task;
        metrics.Decided(candidates.Entries, decision, Stopwatch.GetElapsedTime(startedAt));
        return decision?.Sent;

        PageDecision? Decide(ReaderHistory history)
        {
            var now = clock.GetUtcNow().AsStored();
            var delivery = new Delivery(
                reader.Id, candidates.Timeline, now, candidates.IsStreamed, history.StreamWasReadUpTo);
            var outcome = new PageRule(_rule, candidates, history, delivery).Decide();
            decided.SetResult(outcome);
            return outcome;
        }
    }

    /// <summary>Lets another entry of the same post through, because one that was delivered is gone.</summary>
    /// <param name="unboosted">The <c>uri</c> of a post whose boost by the reader is gone.</param>
    public async Task ReleaseAsync(Reader reader, string? entryId, string? unboosted = null)
    {
        if (options.Value.Enabled)
        {
            EntryId? entry = entryId is null ? null : reader.KeyOfEntry(entryId);
            SeenPostId? post = unboosted is null ? null : reader.KeyOfPost(unboosted);
            await failOpen.TryAsync(timeout => store.ReleaseAsync(reader, entry, post, timeout));
        }
    }
}
