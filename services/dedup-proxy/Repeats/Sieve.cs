using System.Diagnostics;
using Microsoft.Extensions.Options;
using Weir.DedupProxy.Readers;
using Weir.Shared.Storage;

namespace Weir.DedupProxy.Repeats;

/// <summary>Applies the rule to a reader's stored state, for pages and streams alike.</summary>
internal sealed class Sieve(SeenPosts store, FailOpen failOpen, DedupMetrics metrics, IOptions<DedupOptions> options, TimeProvider clock)
{
    private readonly DuplicateRule _rule = options.Value.ToRule();

    /// <returns>
    /// Whether each candidate that the page reaches over is sent, or null when more are needed. While any server is away, the page is
    /// the one that the upstream sent.
    /// </returns>
    public async Task<bool[]?> SiftAsync(Reader reader, Candidates candidates)
    {
        var started = Stopwatch.GetTimestamp();
        var decided = new TaskCompletionSource<Verdict?>(TaskCreationOptions.RunContinuationsAsynchronously);
        long[] posts = [.. candidates.Entries.Select(entry => entry.PostKey).OfType<long>().Distinct()];
        if (options.Value.Enabled && posts.Length > 0 && failOpen.AreServersUp())
        {
            // The page leaves while its verdict is being written. The reader's next decision waits for that write, on any replica.
            await Task.WhenAny(decided.Task, failOpen.TryAsync(limit => store.DecideAsync(reader, posts, Decide, limit)));
        }

        if (!decided.Task.IsCompleted)
        {
            return [.. candidates.Entries.Take(candidates.Size).Select(_ => true)];
        }

        var verdict = await decided.Task;
        metrics.Decided(candidates.Entries, verdict, Stopwatch.GetElapsedTime(started));
        return verdict?.Sent;

        Verdict? Decide(IReadOnlyDictionary<long, SeenPost> seen)
        {
            var outcome = new PageRule(_rule, candidates, seen, clock.GetUtcNow().AsStored()).Decide();
            decided.SetResult(outcome);
            return outcome;
        }
    }

    /// <param name="unboosted">The <c>uri</c> of a post whose boost by the reader is gone.</param>
    public Task ReleaseAsync(Reader reader, string? entryId, string? unboosted = null) => !options.Value.Enabled
        ? Task.CompletedTask
        : failOpen.TryAsync(limit => store.ReleaseAsync(
            reader, entryId is null ? null : reader.KeyOf(entryId), unboosted is null ? null : reader.KeyOf(unboosted), limit));
}
