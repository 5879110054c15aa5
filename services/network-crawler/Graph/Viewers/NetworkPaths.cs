using Weir.Internal.V1;

namespace Weir.NetworkCrawler.Graph.Viewers;

/// <summary>
/// Works out through which of a member's follows each second-degree account is reached. The reader's order needs
/// that to tell forty accounts behind two follows from forty behind forty.
/// </summary>
internal static class NetworkPaths
{
    private const int MaxPerAccount = 8;

    /// <summary>Fills in the sources and the paths of a network that has its second degree.</summary>
    public static void AddTo(ViewerNetwork network, IEnumerable<SourceList> lists)
    {
        var positions = network.SecondDegree.Index().ToDictionary(account => account.Item, account => account.Index);
        var counts = new int[positions.Count];
        var paths = new int[positions.Count * MaxPerAccount];

        // The choosiest follows come first, so that a mass follower never takes the place of one of them.
        foreach (var (source, list) in lists.OrderBy(list => list.Followed.Length).ThenBy(list => list.Id).Index())
        {
            network.Sources.Add(list.Id.Value);
            network.SourceFollowCounts.Add(list.Followed.Length);
            foreach (var account in list.Followed)
            {
                if (positions.TryGetValue(account, out var position) && counts[position] < MaxPerAccount)
                {
                    paths[(position * MaxPerAccount) + counts[position]++] = source;
                }
            }
        }

        network.PathCounts.AddRange(counts);
        for (var position = 0; position < counts.Length; position++)
        {
            network.Paths.AddRange(new ArraySegment<int>(paths, position * MaxPerAccount, counts[position]));
        }
    }
}
