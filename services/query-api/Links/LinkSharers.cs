using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>An account that shared a link, within a query.</summary>
/// <param name="Ticks">When it last did.</param>
internal sealed record LinkSharer(string Did, Profile? OwnProfile, long AccountId, Degree Degree, int SourceCount, long Ticks);

/// <summary>One link's sharers: all of them in sums, and some by name, the first degree before others and then the latest.</summary>
internal sealed class LinkSharers(int maxNamed)
{
    // The least worth naming is on top, ready to be pushed out.
    private readonly PriorityQueue<LinkSharer, Worth> _named = new();
    private long? _lastAccount;

    public int Count { get; private set; }

    public int FirstDegree { get; private set; }

    public int SecondDegree { get; private set; }

    /// <summary>See <see cref="NetworkScore"/>.</summary>
    public long Score { get; private set; }

    public long FirstTicks { get; private set; } = long.MaxValue;

    public long LastTicks { get; private set; } = long.MinValue;

    public IEnumerable<LinkSharer> Named => _named.UnorderedItems.OrderByDescending(entry => entry.Priority).Select(entry => entry.Element);

    /// <summary>An account's shares must come together, the newest first.</summary>
    public void Add(in CountedSharer sharer, long ticks)
    {
        (FirstTicks, LastTicks) = (Math.Min(FirstTicks, ticks), Math.Max(LastTicks, ticks));
        if (_lastAccount == sharer.Id)
        {
            return;
        }

        _lastAccount = sharer.Id;
        Count++;
        FirstDegree += sharer.Degree == Degree.First ? 1 : 0;
        SecondDegree += sharer.Degree == Degree.Second ? 1 : 0;
        Score += sharer.Score;

        var worth = new Worth(sharer.Degree == Degree.First, ticks, sharer.Id);
        if (_named.Count < maxNamed)
        {
            _named.Enqueue(Name(sharer, ticks), worth);
        }
        else if (_named.TryPeek(out _, out var least) && worth.CompareTo(least) > 0)
        {
            _named.DequeueEnqueue(Name(sharer, ticks), worth);
        }
    }

    private static LinkSharer Name(in CountedSharer sharer, long ticks) =>
        new(sharer.Account.Did, sharer.Account.Private?.Profile, sharer.Id, sharer.Degree, sharer.SourceCount, ticks);

    private readonly record struct Worth(bool IsFirstDegree, long Ticks, long Account) : IComparable<Worth>
    {
        public int CompareTo(Worth other) =>
            IsFirstDegree != other.IsFirstDegree ? IsFirstDegree.CompareTo(other.IsFirstDegree)
            : Ticks != other.Ticks ? Ticks.CompareTo(other.Ticks)
            : other.Account.CompareTo(Account);
    }
}
