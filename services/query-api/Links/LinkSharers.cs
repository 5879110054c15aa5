using Weir.QueryApi.Shares;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>An account that shared a link, within a query.</summary>
/// <param name="Ticks">When it last did.</param>
internal sealed record LinkSharer(string Did, Profile? OwnProfile, long AccountId, Degree Degree, int SourceCount, long Ticks);

/// <summary>One link's sharers: all of them in sums, and some by name, the first degree before others and then the latest.</summary>
internal sealed class LinkSharers(int maxNamed)
{
    // The least worth naming is on top, ready to be pushed out.
    private readonly PriorityQueue<CountedSharer, Worth> _best = new();

    public int Count { get; private set; }

    public int FirstDegree { get; private set; }

    public int SecondDegree { get; private set; }

    /// <summary>See <see cref="NetworkScore"/>.</summary>
    public long Score { get; private set; }

    public long FirstTicks { get; private set; } = long.MaxValue;

    public long LastTicks { get; private set; } = long.MinValue;

    /// <summary>Empty until <see cref="Name"/> has been called.</summary>
    public LinkSharer[] Named { get; private set; } = [];

    public void Add(long account, CountedSharer sharer, long firstTicks, long lastTicks)
    {
        (FirstTicks, LastTicks) = (Math.Min(FirstTicks, firstTicks), Math.Max(LastTicks, lastTicks));
        Count++;
        FirstDegree += sharer.Degree == Degree.First ? 1 : 0;
        SecondDegree += sharer.Degree == Degree.Second ? 1 : 0;
        Score += sharer.Score;

        var worth = new Worth(sharer.Degree == Degree.First, lastTicks, account);
        if (_best.Count < maxNamed)
        {
            _best.Enqueue(sharer, worth);
        }
        else
        {
            _best.EnqueueDequeue(sharer, worth);
        }
    }

    public void Name(ShareTable table) => Named =
    [
        .. from entry in _best.UnorderedItems
           orderby entry.Priority descending
           let id = entry.Priority.Account
           let sharer = entry.Element
           let account = table.Account(id)
           select new LinkSharer(account.Did, account.OwnProfile, id, sharer.Degree, sharer.SourceCount, entry.Priority.Ticks),
    ];

    private readonly record struct Worth(bool IsFirstDegree, long Ticks, long Account) : IComparable<Worth>
    {
        public int CompareTo(Worth other) =>
            IsFirstDegree != other.IsFirstDegree ? IsFirstDegree.CompareTo(other.IsFirstDegree)
            : Ticks != other.Ticks ? Ticks.CompareTo(other.Ticks)
            : other.Account.CompareTo(Account);
    }
}
