using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Weir.Shared.Hosting;
using Weir.Shared.Retention;

namespace Weir.FirehoseIngest.Filter;

internal sealed class CitedAuthor
{
    public required string Did { get; init; }

    public DateTimeOffset CitedAt { get; init; }
}

/// <summary>
/// The authors of posts that were reposted or quoted, and accounts that have dropped out of the filter. Weir holds posts of theirs, so
/// it must hear when they delete one or leave. Only hashes are kept: a collision lets one needless delete through.
/// </summary>
internal sealed class CitedAuthors(TimeProvider clock)
{
    /// <summary>How many of the latest are sure to be remembered. Memory holds up to twice as many, in about 10 MB.</summary>
    public const int Capacity = 250_000;

    private readonly RecentSet<int> _hashes = new(generationSize: Capacity, TimeSpan.FromDays(30), clock);
    private readonly ConcurrentDictionary<string, bool> _unstored = new();

    /// <summary>How far the table has been read.</summary>
    public DateTimeOffset ReadUpTo { get; set; } = DateTimeOffset.UnixEpoch;

    public bool Contains(ReadOnlySpan<char> did) => _hashes.Contains(string.GetHashCode(did));

    public void Add(string did) => _hashes.AddOrRenew(string.GetHashCode(did));

    /// <summary>Adds the accounts at once, and has <see cref="StoreKeptAsync"/> store them.</summary>
    public void Keep(IEnumerable<string> dids)
    {
        foreach (var did in dids)
        {
            Add(did);
            _unstored[did] = true;
        }
    }

    public async Task StoreKeptAsync(IngestDb db, CancellationToken cancellation)
    {
        string[] kept = [.. _unstored.Keys];
        await StoreAsync(db, kept, cancellation);
        Array.ForEach(kept, did => _unstored.TryRemove(did, out _));
    }

    /// <summary>Tells the other replicas, and the next run. A row is written at most once an hour.</summary>
    public Task StoreAsync(IngestDb db, IEnumerable<string> dids, CancellationToken cancellation)
    {
        string[] authors = [.. dids.Distinct().Order(StringComparer.Ordinal)];
        Array.ForEach(authors, Add);
        return authors.Length == 0 ? Task.CompletedTask : db.ExecuteAsync(
            $"""
            INSERT INTO cited_authors AS old (did, cited_at) SELECT unnest({authors}), {clock.GetUtcNow()}
            ON CONFLICT (did) DO UPDATE SET cited_at = excluded.cited_at WHERE old.cited_at < excluded.cited_at - interval '1 hour'
            """,
            cancellation);
    }
}

internal sealed class CitedAuthorSync(CitedAuthors authors, IngestDb db, TimeProvider clock) : IWorker, IExpiry
{
    /// <summary>Covers rows that were dated before the last read and committed after it.</summary>
    private static readonly TimeSpan Overlap = TimeSpan.FromSeconds(10);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await authors.StoreKeptAsync(db, cancellation);
        var (since, now) = (authors.ReadUpTo - Overlap, clock.GetUtcNow());
        var recent = db.CitedAuthors.Where(author => author.CitedAt > since).OrderBy(author => author.CitedAt).Select(author => author.Did);
        await foreach (var did in recent.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            authors.Add(did);
        }

        authors.ReadUpTo = now;
        return false;
    }

    /// <summary>Any author may have shared a popular link, so a row lasts as long as such a share, if memory has room for it.</summary>
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var popularCutoff = purge.Request.PopularCutoff ?? DateTimeOffset.MinValue;
        await purge.DeleteAsync(
            "cited_authors",
            $"""
            cited_at < {purge.Request.Cutoff} AND cited_at < greatest(
                {popularCutoff}, (SELECT cited_at FROM cited_authors ORDER BY cited_at DESC OFFSET {CitedAuthors.Capacity - 1} LIMIT 1))
            """,
            cancellation);
    }
}
