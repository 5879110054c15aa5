using System.Collections;

namespace Weir.Shared.Ids;

/// <summary>
/// An immutable set of ids, kept as a sorted array. It takes 8 bytes for each id, where a hash set takes over 20,
/// and query-api holds such sets for thousands of viewers. The default value is the empty set.
/// </summary>
public readonly struct IdSet<TId> : IReadOnlyList<TId>
    where TId : struct, ITypedId<TId>
{
    private readonly long[]? _values;

    /// <param name="values">The ids' values, without repeats and in any order.</param>
    public IdSet(IEnumerable<long> values)
    {
        long[] sorted = [.. values];
        Array.Sort(sorted);
        _values = sorted.Length == 0 ? null : sorted;
    }

    public IdSet(IEnumerable<TId> ids)
        : this(ids.ToFields().Distinct())
    {
    }

    public int Count => _values?.Length ?? 0;

    public TId this[int index] => TId.FromValue(_values.AsSpan()[index]);

    public bool Contains(TId id) => _values is not null && IndexOf(id) >= 0;

    /// <summary>Returns the id's position in rising order, or a negative number when it is not in the set.</summary>
    public int IndexOf(TId id) => _values.AsSpan().BinarySearch(id.Value);

    public IEnumerator<TId> GetEnumerator() => (_values ?? []).Select(TId.FromValue).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
