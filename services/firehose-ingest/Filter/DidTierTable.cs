using System.Collections.Concurrent;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// Maps each DID in the filter to its tier. It can be searched by a span, so a frame's DID
/// need not become a string, and it can be read while one writer applies changes.
/// </summary>
internal sealed class DidTierTable
{
    private readonly ConcurrentDictionary<string, FilterTier> _tiers =
        new(concurrencyLevel: 1, capacity: 1024, StringComparer.Ordinal);

    private readonly ConcurrentDictionary<string, FilterTier>.AlternateLookup<ReadOnlySpan<char>> _tiersBySpan;
    private readonly DidBloomFilter _bloomFilter = new();

    public DidTierTable()
    {
        _tiersBySpan = _tiers.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public int Count => _tiers.Count;

    public int InnerCount { get; private set; }

    /// <summary>How often an account has entered or left the inner tier.</summary>
    public long InnerChanges { get; private set; }

    public IEnumerable<FilterEntry> Entries => _tiers.Select(entry => new FilterEntry(entry.Key, entry.Value));

    public FilterTier TierOf(ReadOnlySpan<char> did) =>
        _bloomFilter.MayContain(did) && _tiersBySpan.TryGetValue(did, out var tier) ? tier : FilterTier.None;

    /// <summary>
    /// Sets the tier of each DID. The tier <see cref="FilterTier.None"/> removes it.
    /// </summary>
    public void Apply(IEnumerable<FilterEntry> changes)
    {
        foreach (var (did, tier) in changes)
        {
            var wasInner = TierOf(did) == FilterTier.Inner;
            if (tier == FilterTier.None)
            {
                _tiers.TryRemove(did, out _);
            }
            else
            {
                _bloomFilter.Add(did);
                _tiers[did] = tier;
            }

            if (wasInner != (tier == FilterTier.Inner))
            {
                InnerCount += wasInner ? -1 : 1;
                InnerChanges++;
            }
        }
    }
}
