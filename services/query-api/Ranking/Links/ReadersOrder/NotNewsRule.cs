using System.Runtime.InteropServices;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.ShareMemory;

namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>Tells from a link's kind and from how it was shared whether it is news. It is not thread-safe.</summary>
internal sealed class NotNewsRule(ShareTable table)
{
    private readonly HashSet<long> _companies = [];

    /// <summary>Tells whether an account had also shared a link the day before, inside the window or not.</summary>
    /// <param name="all">All of the account's shares, newest first.</param>
    public static bool IsHabit(ReadOnlySpan<IndexedShare> all, IndexedShare latest)
    {
        var before = latest.Ticks - ReaderScore.HabitGap.Ticks;
        for (var index = all.Length - 1; index >= 0 && all[index].Ticks <= before; index--)
        {
            if (all[index].LinkSlot == latest.LinkSlot)
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="shares">One for each distinct sharer of the link.</param>
    public NotNews Judge(LinkKind kind, ReadOnlySpan<RowShare> shares)
    {
        if (kind != LinkKind.Page)
        {
            return kind == LinkKind.HomePage ? NotNews.HomePage : NotNews.Profile;
        }

        var traits = CollectionsMarshal.AsSpan(table.Traits);
        var besideOthers = 0;
        var habitual = 0;
        _companies.Clear();
        foreach (var share in shares)
        {
            habitual += share.IsHabit ? 1 : 0;
            if (traits[share.Latest.TraitsSlot].Company is { } company)
            {
                besideOthers++;
                _companies.Add(company);
            }
        }

        if (ReaderScore.IsFooter(shares.Length, besideOthers, _companies.Count))
        {
            return NotNews.Footer;
        }

        return ReaderScore.IsStanding(shares.Length, habitual) ? NotNews.Standing : NotNews.None;
    }
}
