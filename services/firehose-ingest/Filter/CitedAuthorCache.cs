using System.Collections.Concurrent;

namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// The recent <see cref="CitedAuthor"/>s in memory, so that the receive loop can let their
/// deletions through. Only hash codes are kept. A collision is harmless, because it only
/// publishes the deletion of a post that Weir never had.
/// </summary>
internal sealed class CitedAuthorCache(TimeProvider clock)
{
    /// <summary>
    /// This many of the latest authors are always kept. Twice as many may be, in about 10 MB.
    /// </summary>
    public const int Capacity = 250_000;

    private readonly ExpiringSet<int> _hashCodes = new(generationSize: Capacity, TimeSpan.FromDays(30), clock);
    private readonly ConcurrentDictionary<string, bool> _unsaved = new();

    /// <summary>
    /// The time up to which the rows in PostgreSQL have been loaded into this cache.
    /// </summary>
    public DateTimeOffset LoadedUpTo { get; set; } = DateTimeOffset.UnixEpoch;

    public bool Contains(ReadOnlySpan<char> did) => _hashCodes.Contains(string.GetHashCode(did));

    public void Add(string did) => _hashCodes.AddOrRenew(string.GetHashCode(did));

    /// <summary>
    /// Adds the accounts now, and leaves it to the <see cref="CitedAuthorSyncWorker"/> to save
    /// them.
    /// </summary>
    public void AddUnsaved(IEnumerable<string> dids)
    {
        foreach (var did in dids)
        {
            Add(did);
            _unsaved[did] = true;
        }
    }

    public IReadOnlyList<string> GetUnsaved() => _unsaved.Keys.ToList();

    public void MarkSaved(IEnumerable<string> dids)
    {
        foreach (var did in dids)
        {
            _unsaved.TryRemove(did, out _);
        }
    }
}
