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
        var (started, verdict) = (Stopwatch.GetTimestamp(), default(Verdict));
        long[] posts = [.. candidates.Entries.Select(entry => entry.PostKey).OfType<long>().Distinct()];
        if (!options.Value.Enabled || posts.Length == 0 || !failOpen.AreServersUp() || !await failOpen.TryAsync(DecideAsync))
        {
            return [.. candidates.Entries.Take(candidates.Size).Select(_ => true)];
        }

        metrics.Decided(candidates.Entries, verdict, Stopwatch.GetElapsedTime(started));
        return verdict?.Sent;

        async Task DecideAsync(CancellationToken limit) => verdict = await store.DecideAsync(
            reader, posts, seen => new PageRule(_rule, candidates, seen, clock.GetUtcNow().AsStored()).Decide(), limit);
    }

    /// <param name="unboosted">The <c>uri</c> of a post whose boost by the reader is gone.</param>
    public Task ReleaseAsync(Reader reader, string? entryId, string? unboosted = null) => !options.Value.Enabled
        ? Task.CompletedTask
        : failOpen.TryAsync(limit => store.ReleaseAsync(
            reader, entryId is null ? null : reader.KeyOf(entryId), unboosted is null ? null : reader.KeyOf(unboosted), limit));
}
