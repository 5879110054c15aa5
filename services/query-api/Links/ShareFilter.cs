using System.Runtime.CompilerServices;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;

namespace Weir.QueryApi.Links;

/// <summary>Whether a share since the start of the window, by a counted sharer, counts. The query is read once, not for each.</summary>
internal readonly struct ShareFilter(LinkQuery query, ShareTable table)
{
    private readonly long _until = query.Until.UtcTicks;
    private readonly int _unwanted = (int)query.Audience.Unwanted;
    private readonly bool _excludesReposts = query.ExcludeReposts;
    private readonly string? _language = query.Language;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Counts(in IndexedShare share) =>
        share.Ticks <= _until
        && (share.Restrictions & _unwanted) == 0
        && !(_excludesReposts && share.IsRepost)
        && (share.Via is null || query.Admits(share.Via))
        && (share.ViaSecond is null || query.Admits(share.ViaSecond))
        && (_language is null || Phrases.Occurs(_language, table.Languages[share.Languages]));
}
