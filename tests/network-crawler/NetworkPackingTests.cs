using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Tests;

internal sealed class NetworkPackingTests
{
    [Test]
    public void AsManyAdjustmentsAsTheReserveAllowsGiveWhatAFreshDerivationDoes(
        [Range(1, 10)] int seed, [Values(500, 1000, 50_000)] int cap)
    {
        var random = new Random(seed);
        var options = new NetworkOptions { MaxSecondDegree = cap };
        var lists = Enumerable.Range(0, 6)
            .Select(_ => Enumerable.Range(100, 1500).Where(_ => random.Next(3) == 0).Select(id => (long)id).ToHashSet())
            .ToList();
        var stored = Pack();

        // The changes aim at the weakest accounts that are stored, where the cap falls.
        var weakest = stored.Accounts.Zip(stored.SourceCounts).OrderBy(pair => pair.Second).ThenByDescending(pair => pair.First);
        long[] targets = [.. weakest.Take(40).Select(pair => pair.First), .. Enumerable.Range(1580, 20).Select(id => (long)id)];
        Dictionary<long, NetworkAdjustment> adjustments = [];
        while (adjustments.Count < Math.Min(50, NetworkPacking.ReserveFor(cap)))
        {
            var (list, account) = (lists[random.Next(lists.Count)], targets[random.Next(targets.Length)]);
            if (!list.Add(account))
            {
                list.Remove(account);
            }

            long[] sources = [.. lists.Index().Where(source => source.Item.Contains(account)).Select(source => source.Index + 1L)];
            adjustments[account] = sources.Length >= stored.Threshold
                ? new NetworkAdjustment(default, new AccountId(account), sources.Length, sources)
                : new NetworkAdjustment(default, new AccountId(account), 0, []);
        }

        var adjusted = NetworkPacking.Unpack(stored, adjustments.Values);
        var fresh = SecondDegree.From(lists.Select(list => list.ToArray()), [], options.MinSources, cap);
        Assert.That(
            adjusted.Accounts.Select(account => (account.Id.Value, account.SourceCount)),
            Is.EqualTo(fresh.SourceCounts.Select(account => (account.Key, account.Value)).Order()));
        Assert.That(PathsIn(adjusted), Is.EqualTo(PathsIn(NetworkPacking.Unpack(Pack(), []))));

        StoredNetwork Pack() => NetworkPacking.Pack(
            default, [.. lists.Select((list, index) => new SourceList(new AccountId(index + 1), [.. list]))], [], options);
    }

    [TestCase(1, false, ExpectedResult = 313)]
    [TestCase(10, false, ExpectedResult = 320)]
    [TestCase(2000, false, ExpectedResult = 2000)]
    [TestCase(10, true, ExpectedResult = 1570)]
    public int ADayOfEndlessUnfollowsCostsThisManyPages(int pages, bool isMember)
    {
        var start = DateTimeOffset.UnixEpoch;
        DateTimeOffset? paidOffAt = null;
        var read = 0;
        for (var now = start; now <= start.AddDays(1); now = RereadBudget.AllowedAt(paidOffAt, now))
        {
            paidOffAt = RereadBudget.Charge(paidOffAt, pages, isMember, now);
            read += pages;
        }

        return read;
    }

    private static List<string> PathsIn(CurrentNetwork current)
    {
        var network = current.SecondDegree;
        var paths = new Queue<int>(network.Paths);
        return
        [
            .. network.PathCounts.Select(
                count => string.Join(' ', Enumerable.Range(0, count).Select(_ => network.Sources[paths.Dequeue()]).Order())),
        ];
    }
}
