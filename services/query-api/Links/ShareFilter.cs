using System.Buffers;
using System.Runtime.CompilerServices;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;

namespace Weir.QueryApi.Links;

/// <summary>Whether a counted sharer's share counts, if it is not older than the window. Equal traits are judged once.</summary>
internal readonly struct ShareFilter : IDisposable
{
    private readonly LinkQuery _query;
    private readonly ShareTable _table;
    private readonly long _until;
    private readonly bool?[] _verdicts;

    public ShareFilter(LinkQuery query, ShareTable table)
    {
        (_query, _table, _until) = (query, table, query.Until.UtcTicks);
        _verdicts = ArrayPool<bool?>.Shared.Rent(table.Traits.Count);
        Array.Clear(_verdicts, 0, table.Traits.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Counts(in IndexedShare share) => share.Ticks <= _until && (_verdicts[share.Traits] ??= Admits(share.Traits));

    public void Dispose() => ArrayPool<bool?>.Shared.Return(_verdicts);

    private bool Admits(int slot)
    {
        var traits = _table.Traits[slot];
        return (traits.Restrictions & _query.Audience.Unwanted) == 0
            && !(_query.ExcludeReposts && traits.IsRepost)
            && (traits.Via is null || _query.Admits(traits.Via))
            && (traits.ViaSecond is null || _query.Admits(traits.ViaSecond))
            && (_query.Language is null || Phrases.Occurs(_query.Language, traits.Languages));
    }
}
