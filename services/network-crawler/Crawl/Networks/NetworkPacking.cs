using System.Runtime.InteropServices;
using Google.Protobuf;
using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>A member's second degree as it now stands.</summary>
/// <param name="CutByCap">How many more accounts have enough sources.</param>
internal sealed record CurrentNetwork(ViewerNetwork SecondDegree, int CutByCap)
{
    public static CurrentNetwork Empty => new(new ViewerNetwork(), CutByCap: 0);

    public IEnumerable<(AccountId Id, int SourceCount)> Accounts =>
        SecondDegree.SecondDegree.Select(id => new AccountId(id)).Zip(SecondDegree.SourceCounts);
}

/// <summary>
/// The rules for storing a network in one row, and for reading it with its adjustments. The row holds a reserve of the
/// best accounts beyond the cap. Each adjustment can take at most one account out, so while there are no more
/// adjustments than the reserve has places, the result is the one that a fresh derivation would give.
/// </summary>
internal static class NetworkPacking
{
    private const int MaxReserve = 1000;

    /// <summary>Returns the size of the reserve, which is also the most adjustments that a network may have.</summary>
    public static int ReserveFor(int cap) => Math.Min(MaxReserve, cap / 50);

    /// <param name="excluded">The member, their first degree, and those they block.</param>
    public static StoredNetwork Pack(
        AccountId member, List<SourceList> lists, IEnumerable<long> excluded, NetworkOptions options)
    {
        var cap = options.MaxSecondDegree;
        var derived = SecondDegree.From(
            lists.Select(list => list.Followed), excluded, options.MinSources, cap + ReserveFor(cap));
        long[] accounts = [.. derived.SourceCounts.Keys];
        int[] counts = [.. derived.SourceCounts.Values];
        Array.Sort(accounts, counts);
        return new StoredNetwork
        {
            MemberId = member,
            Accounts = accounts,
            SourceCounts = counts,
            Paths = NetworkPaths.Of(accounts, lists).ToByteArray(),
            MinSources = options.MinSources,
            Cap = cap,
            Threshold = derived.CutByCap > 0 && counts.Length > 0 ? counts.Min() : options.MinSources,
            Unstored = derived.CutByCap,
        };
    }

    public static CurrentNetwork Unpack(StoredNetwork stored, IEnumerable<NetworkAdjustment> adjustments)
    {
        var packed = ViewerNetwork.Parser.ParseFrom(stored.Paths);
        var network = new ViewerNetwork
        {
            Sources = { packed.Sources },
            SourceFollowCounts = { packed.SourceFollowCounts },
        };

        List<int> paths = [.. packed.Paths];
        var adjusted = adjustments.OrderBy(adjustment => adjustment.AccountId)
            .Select(adjustment => EntryOf(adjustment, network, paths))
            .ToArray();
        var entries = Merge(EntriesOf(stored, packed), adjusted);
        var cut = CutToCap(entries, stored.Cap);

        network.SecondDegree.Capacity = entries.Count;
        network.SourceCounts.Capacity = entries.Count;
        network.PathCounts.Capacity = entries.Count;
        network.Paths.Capacity = paths.Count;
        foreach (var entry in entries)
        {
            network.SecondDegree.Add(entry.Account);
            network.SourceCounts.Add(entry.SourceCount);
            network.PathCounts.Add(entry.PathCount);
            foreach (var source in CollectionsMarshal.AsSpan(paths).Slice(entry.PathStart, entry.PathCount))
            {
                network.Paths.Add(source);
            }
        }

        return new CurrentNetwork(network, stored.Unstored + cut);
    }

    private static Entry[] EntriesOf(StoredNetwork stored, ViewerNetwork packed)
    {
        var entries = new Entry[stored.Accounts.Length];
        var pathStart = 0;
        for (var index = 0; index < entries.Length; index++)
        {
            var pathCount = index < packed.PathCounts.Count ? packed.PathCounts[index] : 0;
            entries[index] = new Entry(stored.Accounts[index], stored.SourceCounts[index], pathStart, pathCount);
            pathStart += pathCount;
        }

        return entries;
    }

    /// <summary>Appends the adjustment's paths, and any source whose list has come since the derivation.</summary>
    private static Entry EntryOf(NetworkAdjustment adjustment, ViewerNetwork network, List<int> paths)
    {
        var pathStart = paths.Count;
        foreach (var source in adjustment.Paths)
        {
            var position = network.Sources.IndexOf(source);
            if (position < 0)
            {
                position = network.Sources.Count;
                network.Sources.Add(source);
                network.SourceFollowCounts.Add(1);
            }

            paths.Add(position);
        }

        return new Entry(adjustment.AccountId.Value, adjustment.SourceCount, pathStart, adjustment.Paths.Length);
    }

    /// <summary>Both lists are in the order of their accounts, and so is the result.</summary>
    private static List<Entry> Merge(Entry[] stored, Entry[] adjusted)
    {
        var merged = new List<Entry>(stored.Length + adjusted.Length);
        var next = 0;
        foreach (var entry in adjusted)
        {
            for (; next < stored.Length && stored[next].Account <= entry.Account; next++)
            {
                if (stored[next].Account != entry.Account)
                {
                    merged.Add(stored[next]);
                }
            }

            if (entry.SourceCount > 0)
            {
                merged.Add(entry);
            }
        }

        merged.AddRange(stored.AsSpan(next));
        return merged;
    }

    /// <summary>Keeps the accounts that <see cref="SecondDegree"/> would, and returns how many it removed.</summary>
    private static int CutToCap(List<Entry> entries, int cap)
    {
        if (entries.Count <= cap)
        {
            return 0;
        }

        var cut = entries.OrderBy(entry => entry.SourceCount)
            .ThenByDescending(entry => entry.Account)
            .Take(entries.Count - cap)
            .Select(entry => entry.Account)
            .ToHashSet();
        return entries.RemoveAll(entry => cut.Contains(entry.Account));
    }

    private readonly record struct Entry(long Account, int SourceCount, int PathStart, int PathCount);
}
