using System.Runtime.InteropServices;
using Weir.QueryApi.Ranking.Links.ReadersOrder;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>
/// What the reader's order holds against the candidates of one ranking: an account that floods counts for less, and
/// so does a link that is not news.
/// </summary>
internal sealed class LinkDefences
{
    private readonly Dictionary<AccountId, float> _volumeByMaker = [];
    private readonly HashSet<ItemId> _notNews = [];

    /// <param name="voters">A link is judged by how these accounts and the candidates' makers shared it.</param>
    public LinkDefences(ShareTable table, IEnumerable<AccountId> voters, IReadOnlyList<CandidateItem> candidates)
    {
        foreach (var maker in candidates.Select(item => item.From).OfType<AccountId>())
        {
            _volumeByMaker[maker] = VolumeFactor(table, maker);
        }

        var sharesBySlot = candidates.Select(item => table.SlotOf(new LinkId(item.Story.Value)))
            .Where(slot => slot != ShareTable.NoLink)
            .Distinct()
            .ToDictionary(slot => slot, _ => new List<RowShare>());
        if (sharesBySlot.Count == 0)
        {
            return;
        }

        foreach (var (index, account) in voters.Union(_volumeByMaker.Keys).Index())
        {
            AddShares(table, account, index, sharesBySlot);
        }

        var rule = new NotNewsRule(table);
        foreach (var (slot, shares) in sharesBySlot)
        {
            if (rule.Judge(table.Facts[slot].Kind, CollectionsMarshal.AsSpan(shares)) != NotNews.None)
            {
                _notNews.Add(new ItemId(table.LinkIds[slot].Value));
            }
        }
    }

    /// <summary>Returns the voters, with less weight for those who share very many links.</summary>
    public static List<Voter> Discount(ShareTable table, List<Voter> voters) =>
        voters.ConvertAll(voter => voter with { Weight = voter.Weight * VolumeFactor(table, voter.Id) });

    public float FactorForMaker(AccountId maker) => _volumeByMaker.GetValueOrDefault(maker, 1);

    public float FactorForStory(ItemId story) => _notNews.Contains(story) ? ReaderScore.NotNewsFactor : 1;

    private static float VolumeFactor(ShareTable table, AccountId account) =>
        ReaderScore.ForVolume(table.ByAccount.LinksPerDayOf(account));

    private static void AddShares(
        ShareTable table, AccountId account, int sharerIndex, Dictionary<int, List<RowShare>> sharesBySlot)
    {
        var all = table.ByAccount.SharesOf(account);
        foreach (var share in all)
        {
            // An account counts once, by its latest share, which comes first.
            if (sharesBySlot.TryGetValue(share.LinkSlot, out var shares)
                && (shares.Count == 0 || shares[^1].SharerIndex != sharerIndex))
            {
                var volume = VolumeFactor(table, account);
                shares.Add(new RowShare(sharerIndex, volume, share, NotNewsRule.IsHabit(all, share)));
            }
        }
    }
}
