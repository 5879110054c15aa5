using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>Adds up one link's sharers as a ranking meets them, and keeps the few that will be named.</summary>
internal sealed class SharerTally(int maxNamed)
{
    // The least prominent sharer is at the head of the queue, ready to be pushed out.
    private readonly PriorityQueue<CountedSharer, Prominence> _named = new();
    private int _count;
    private int _firstDegree;
    private int _secondDegree;
    private long _score;
    private long _firstTicks = long.MaxValue;
    private long _lastTicks = long.MinValue;

    public void Add(AccountId account, CountedSharer sharer, long firstTicks, long lastTicks)
    {
        _count++;
        _firstDegree += sharer.Degree == Degree.First ? 1 : 0;
        _secondDegree += sharer.Degree == Degree.Second ? 1 : 0;
        _score += sharer.Score;
        _firstTicks = Math.Min(_firstTicks, firstTicks);
        _lastTicks = Math.Max(_lastTicks, lastTicks);

        var prominence = new Prominence(sharer.Degree == Degree.First, lastTicks, account);
        if (_named.Count < maxNamed)
        {
            _named.Enqueue(sharer, prominence);
        }
        else
        {
            _named.EnqueueDequeue(sharer, prominence);
        }
    }

    public LinkSharers ToSharers(ShareTable table)
    {
        if (_count == 0)
        {
            return LinkSharers.None;
        }

        List<LinkSharer> named = [];
        foreach (var (sharer, prominence) in _named.UnorderedItems.OrderByDescending(entry => entry.Priority))
        {
            var account = table.AccountOf(prominence.Account);
            named.Add(new LinkSharer(
                prominence.Account,
                account.Did,
                account.MastodonProfile,
                sharer.Degree,
                sharer.SourceCount,
                TimeOf(prominence.Ticks)));
        }

        return new LinkSharers
        {
            Count = _count,
            FirstDegree = _firstDegree,
            SecondDegree = _secondDegree,
            Score = _score,
            FirstSharedAt = TimeOf(_firstTicks),
            LastSharedAt = TimeOf(_lastTicks),
            Named = named,
        };
    }

    private static DateTimeOffset TimeOf(long ticks) => new(ticks, TimeSpan.Zero);

    /// <summary>The first degree is named before others, and then the latest. The lower id breaks a tie.</summary>
    private readonly record struct Prominence(bool IsFirstDegree, long Ticks, AccountId Account)
        : IComparable<Prominence>
    {
        public int CompareTo(Prominence other)
        {
            if (IsFirstDegree != other.IsFirstDegree)
            {
                return IsFirstDegree.CompareTo(other.IsFirstDegree);
            }

            return Ticks != other.Ticks ? Ticks.CompareTo(other.Ticks) : other.Account.CompareTo(Account);
        }
    }
}
