using Microsoft.Extensions.Time.Testing;
using Weir.Internal.V1;
using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Links.Counting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Tests;

/// <summary>The ranking in memory, with no servers. Accounts 1 to 10 are follows, 9 to 25 the second degree, and 3 is blocked.</summary>
internal sealed class LinkRankingTests
{
    private static readonly DateTimeOffset Now = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    private static readonly LinkQuery Query = new(
        AudienceThatBlocks(3),
        new SecondDegree(new ViewerNetwork { SecondDegree = { Ids(9, 17) }, SourceCounts = { Enumerable.Repeat(2, 17) } }),
        Scope.Network,
        Now.AddHours(-24),
        Now);

    [Test]
    public void ItEqualsAPlainGroupByHoweverOftenSharesAreReplaced([Range(1, 5)] int seed, [Values(0, 2000)] int othersLinks)
    {
        var (random, table, stored) = (new Random(seed), new ShareTable(), new Dictionary<long, Share[]>());

        // With many links that the network has not shared, the ranking numbers its own.
        for (var link = 0; link < othersLinks; link++)
        {
            table.SetLink(new LinkId(1_000_000 + link), new IndexedLink(HeadlineKey: 1 + link, SiteKey: 0, default));
        }

        for (var step = 0; step < 400; step++)
        {
            long account = random.Next(1, 31);
            table.SetShares(
                new AccountId(account), stored[account] = [.. Enumerable.Range(0, random.Next(9)).Select(_ => Draw(account, random))]);
            Share[] added = [Draw(account, random)];
            table.AddShares(new AccountId(account), added);
            table.AddShares(new AccountId(account), added);
            stored[account] = [.. stored[account], .. added];
            var query = Query with
            {
                Order = random.GetItems([LinkOrder.Unspecified, LinkOrder.Newest], 1)[0],
                MinShares = random.Next(4),
                Until = Now.AddHours(-random.Next(3)),
            };
            var expected = Model(stored.Values.SelectMany(shares => shares), query);

            using var ranking = new LinkRanking(table, query);
            var (first, total, _) = ranking.Best(5, except: []);
            LinkId[] links = [.. first, .. ranking.Best(100, except: first).Links];

            Assert.That(total, Is.EqualTo(expected.Count));
            Assert.That(
                links.Zip(ranking.SharersOf(links, maxNamed: 2), (link, all) => new Row(
                    link, all.Count, all.Score, all.FirstSharedAt, all.LastSharedAt, string.Join(' ', all.Named.Select(s => s.AccountId)))),
                Is.EqualTo(expected));
            Assert.That(table.ByAccount.Shares.Length, Is.AtMost((table.ByAccount.ShareCount * 3 / 2) + 8));
        }
    }

    [Test]
    public async Task ALargeRankingIsSharedForASecondAndRenewedMeanwhile()
    {
        var (clock, made) = (new FakeTimeProvider(), 0);
        using var recent = new RecentRankings(clock);

        Assert.That(new[] { await AskAsync(), await AskAsync() }, Is.EqualTo(new[] { 1, 1 }));
        clock.Advance(RecentRankings.Lifetime * 0.6);
        Assert.That(await AskAsync(), Is.EqualTo(1));
        await Eventually.That(AskAsync, Is.EqualTo(2));
        clock.Advance(RecentRankings.Lifetime);
        Assert.That(await AskAsync(), Is.EqualTo(3));

        async Task<int> AskAsync() => (await recent.GetAsync(
            Query with { Since = clock.GetUtcNow().AddDays(-1), Now = clock.GetUtcNow() },
            20,
            _ => Ranked(Interlocked.Increment(ref made), RecentRankings.LargeShareCount),
            default)).Ordering.Total;
    }

    [Test]
    public async Task NoRankingIsSharedAcrossABlockOrWithAnotherQueryOrWhileItIsSmall()
    {
        using var recent = new RecentRankings(new FakeTimeProvider());
        await recent.GetAsync(Query, 20, _ => Ranked(0, RecentRankings.LargeShareCount), default);
        LinkQuery[] others =
        [
            Query with { Audience = AudienceThatBlocks(3, 4) },
            Query with { Audience = Query.Audience with { Policy = Query.Audience.Policy with { Surface = Surface.Ranking.ForAnyone() } } },
            Query with { Since = Now.AddHours(-1) },
            Query with { Language = "pt" },
        ];

        foreach (var (turn, query) in others.Concat(others).Index())
        {
            var ranked = await recent.GetAsync(query, 20, _ => Ranked(turn + 1, RecentRankings.LargeShareCount - 1), default);
            Assert.That(ranked.Ordering.Total, Is.EqualTo(turn + 1));
        }
    }

    private static Task<RankedLinks> Ranked(int total, int shareCount) =>
        Task.FromResult(new RankedLinks(new LinkOrdering([], 0, total), [], shareCount));

    private static Audience AudienceThatBlocks(params long[] blocked)
    {
        var viewer = new Viewer(new AccountId(100), new ViewerEdges { Follows = { Ids(1, 10) }, Blocked = { blocked } });
        return new Audience(new VisibilityPolicy(viewer, Surface.Ranking), MergedNames.None);
    }

    private static IEnumerable<long> Ids(int first, int count) => Enumerable.Range(first, count).Select(id => (long)id);

    private static Share Draw(long account, Random random) => new(
        PostId: default,
        LinkId: new LinkId(random.Next(1000, 1025)),
        new AccountId(account),
        Now.AddHours(-random.Next(30)),
        ViaId: random.Next(3) == 0 ? new AccountId(random.Next(1, 6)) : null,
        ViaSecondId: null,
        ShareKind.Post,
        random.Next(10) == 0 ? Restrictions.Adult : Restrictions.None,
        Language: null);

    private static List<Row> Model(IEnumerable<Share> shares, LinkQuery query) =>
    [
        .. from share in shares
           where share is { AccountId.Value: <= 25 and not 3, ViaId: not { Value: 3 }, Restrictions: Restrictions.None }
           where share.SharedAt >= query.Since && share.SharedAt <= query.Until
           group share by share.LinkId into link
           let sharers = link.OrderBy(s => s.AccountId.Value > 10).ThenByDescending(s => s.SharedAt).ThenBy(s => s.AccountId)
               .Select(s => s.AccountId.Value).Distinct().ToList()
           where sharers.Count >= query.MinShares
           let row = new Row(
               link.Key,
               sharers.Count,
               sharers.Sum(id => id <= 10 ? 1000 : 300),
               link.Min(s => s.SharedAt),
               link.Max(s => s.SharedAt),
               string.Join(' ', sharers.Take(2)))
           orderby query.Order == LinkOrder.Newest ? 0 : row.Score descending, row.Last descending, row.Link descending
           select row,
    ];

    private sealed record Row(LinkId Link, int Sharers, long Score, DateTimeOffset? First, DateTimeOffset? Last, string Named);
}
