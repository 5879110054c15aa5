using Weir.Simulator.Bluesky;

namespace Weir.Faults;

/// <summary>
/// More members, who each follow a different half of those that the crowd's members follow. One follow then changes
/// several networks, and the crawler's replicas compete for them.
/// </summary>
internal sealed class Neighbours
{
    private const int Count = 6;

    public Neighbours(BlueskyNetwork bluesky, Crowd crowd, int seed)
    {
        var random = new Random(seed);
        Members = bluesky.CreateAccounts(Count);
        bluesky.OffStream(() =>
        {
            foreach (var member in Members)
            {
                foreach (var account in crowd.Followed.Where(_ => random.Next(2) == 0))
                {
                    member.Follow(account);
                }
            }
        });
    }

    public Account[] Members { get; }

    /// <summary>Returns each account of the member's network with its source count, which is 0 for a follow.</summary>
    public static IEnumerable<string> NetworkOf(Account member)
    {
        var follows = member.Follows().ToHashSet();
        var secondDegree = follows.SelectMany(follow => follow.Follows())
            .Where(account => !follows.Contains(account))
            .CountBy(account => account.Did)
            .Where(sources => sources.Value >= 2)
            .Select(sources => $"{sources.Key} {sources.Value}");
        return follows.Select(follow => $"{follow.Did} 0").Concat(secondDegree);
    }
}
