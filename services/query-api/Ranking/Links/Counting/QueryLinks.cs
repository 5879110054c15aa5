using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>
/// Gives the links that one query counts slots of their own, numbered from 1 without gaps. A ranking's arrays are then
/// as long as the viewer's network has links, however many the table has. A query that counts much of the table keeps
/// the table's slots, which is faster.
/// </summary>
internal sealed class QueryLinks : IDisposable
{
    /// <summary>The table's slots are kept if it has at most this many for each share that the query counts.</summary>
    private const int MaxSlotsPerShare = 2;

    private readonly ShareTable _table;
    private readonly bool _isRenumbered;

    /// <summary>The table's slot for each of the query's.</summary>
    private readonly PooledArray<int> _tableSlots;

    /// <summary>
    /// The query's slot for each of the table's. Clearing it would take as long as the table is large, so it holds
    /// leftovers, and an element counts only if <see cref="_tableSlots"/> points back at it.
    /// </summary>
    private readonly PooledArray<int> _querySlots;

    /// <param name="slots">The table's slot of each counted share. Each is replaced by the query's.</param>
    public QueryLinks(ShareTable table, Span<int> slots)
    {
        _table = table;
        _isRenumbered = table.LinkIds.Count > MaxSlotsPerShare * slots.Length;
        _tableSlots = PooledArray<int>.Uninitialized(_isRenumbered ? slots.Length + 1 : 0);
        _querySlots = PooledArray<int>.Uninitialized(_isRenumbered ? table.LinkIds.Count : 0);
        Count = table.LinkIds.Count;
        if (!_isRenumbered)
        {
            return;
        }

        _tableSlots[ShareTable.NoLink] = ShareTable.NoLink;
        Count = 1;
        foreach (ref var slot in slots)
        {
            var own = FromTable(slot);
            if (own == ShareTable.NoLink && slot != ShareTable.NoLink)
            {
                own = Count++;
                _tableSlots[own] = slot;
                _querySlots[slot] = own;
            }

            slot = own;
        }
    }

    /// <summary>The number of slots, with <see cref="ShareTable.NoLink"/>.</summary>
    public int Count { get; }

    /// <summary>Returns <see cref="ShareTable.NoLink"/> for a link that the query has no slot for.</summary>
    public int FromTable(int tableSlot)
    {
        if (!_isRenumbered)
        {
            return tableSlot;
        }

        var slot = _querySlots[tableSlot];
        return (uint)slot < (uint)Count && _tableSlots[slot] == tableSlot ? slot : ShareTable.NoLink;
    }

    public int ToTable(int slot) => _isRenumbered ? _tableSlots[slot] : slot;

    public int SlotOf(LinkId link) => FromTable(_table.SlotOf(link));

    public LinkId IdOf(int slot) => _table.LinkIds[ToTable(slot)];

    public IndexedLink FactsOf(int slot) => _table.Facts[ToTable(slot)];

    /// <summary>Returns the table's slots of each shared headline that the query may count.</summary>
    public IEnumerable<IReadOnlyList<int>> SharedHeadlines()
    {
        if (_table.Facts.SharedHeadlines.Count <= Count)
        {
            return _table.Facts.SharedHeadlines;
        }

        return Enumerable.Range(0, Count)
            .Select(slot => _table.Facts.WithHeadlineOf(ToTable(slot)))
            .Where(slots => slots.Count > 0)
            .Distinct();
    }

    public void Dispose()
    {
        _tableSlots.Dispose();
        _querySlots.Dispose();
    }
}
