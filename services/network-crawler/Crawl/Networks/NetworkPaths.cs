using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>One of a member's follows, and the values of the ids of the accounts that it follows.</summary>
internal sealed record SourceList(AccountId Id, long[] Followed);

/// <summary>One of a member's follows, and how many accounts it follows.</summary>
internal sealed record Source(AccountId Id, int FollowCount);

/// <summary>
/// Works out through which of a member's follows each second-degree account is reached. The reader's order needs
/// that to tell forty accounts behind two follows from forty behind forty. The choosiest follows come first, so that
/// a mass follower never takes the place of one of them.
/// </summary>
internal static class NetworkPaths
{
    private const int MaxPerAccount = 8;

    /// <summary>Returns the paths of one account, given all the follows who follow it.</summary>
    public static long[] Choose(IEnumerable<Source> sources) =>
        [.. ChoosiestFirst(sources).Take(MaxPerAccount).Select(source => source.Id.Value)];

    /// <summary>Returns a network that has only the sources and the paths of these accounts.</summary>
    public static ViewerNetwork Of(long[] accounts, List<SourceList> lists)
    {
        var network = new ViewerNetwork();
        var followedBy = lists.ToDictionary(list => list.Id, list => list.Followed);
        var positions = accounts.Index().ToDictionary(account => account.Item, account => account.Index);
        var counts = new int[positions.Count];
        var paths = new int[positions.Count * MaxPerAccount];
        var sources = ChoosiestFirst(lists.Select(list => new Source(list.Id, list.Followed.Length)));
        foreach (var (index, source) in sources.Index())
        {
            network.Sources.Add(source.Id.Value);
            network.SourceFollowCounts.Add(source.FollowCount);
            foreach (var account in followedBy[source.Id])
            {
                if (positions.TryGetValue(account, out var position) && counts[position] < MaxPerAccount)
                {
                    paths[(position * MaxPerAccount) + counts[position]++] = index;
                }
            }
        }

        network.PathCounts.AddRange(counts);
        for (var position = 0; position < counts.Length; position++)
        {
            network.Paths.AddRange(new ArraySegment<int>(paths, position * MaxPerAccount, counts[position]));
        }

        return network;
    }

    private static IEnumerable<Source> ChoosiestFirst(IEnumerable<Source> sources) =>
        sources.OrderBy(source => source.FollowCount).ThenBy(source => source.Id);
}
