using Weir.Internal.V1;
using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Links.Counting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Tests;

/// <summary>The ranking's inner loop counts exactly the shares that the policy allows. Accounts are 1 to 12, links 101 to 112.</summary>
internal sealed class FastFormTests
{
    private static readonly DateTimeOffset Now = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    [Test]
    public void ARankingCountsTheSharesThatThePolicyAllows([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        var reasonsMet = Exclusions.None;
        for (var round = 0; round < 200; round++)
        {
            var accounts = Enumerable.Range(1, 12).ToDictionary(id => new AccountId(id), id => DrawAccount(id, random));
            var shares = Enumerable.Range(0, 60).Select(_ => DrawShare(random)).ToList();
            var table = new ShareTable();
            foreach (var (id, account) in accounts)
            {
                table.SetAccount(account);
                table.SetShares(id, shares.Where(share => share.AccountId == id));
            }

            // Link 101 has the short URL 201, and so on.
            var policy = new VisibilityPolicy(DrawViewer(random), new Surface((Exclusions)random.Next(1 << 10) | Exclusions.Blocks));
            var names = new MergedNames(Enumerable.Range(101, 12).Select(id => new MergedName(new ItemId(id), new ItemId(id + 100))));
            var query = new LinkQuery(new Audience(policy, names), SecondDegree.None, Scope.Global, Now.AddDays(-1), Now);

            using var ranking = new LinkRanking(table, query);
            var links = ranking.Best(100, except: []).Links;
            var counted = links.Zip(ranking.SharersOf(links, int.MaxValue))
                .SelectMany(link => link.Second.Named.Select(sharer => (link.First, sharer.AccountId)));

            var allowed = shares.Where(share => policy.Allows(FactsOf(share))).Select(share => (share.LinkId, share.AccountId));
            Assert.That(counted, Is.EquivalentTo(allowed.Distinct()), $"round {round}");
            reasonsMet = shares.Aggregate(reasonsMet, (met, share) => met | policy.ReasonsAgainst(FactsOf(share)));

            ContentFacts FactsOf(Share share) => new()
            {
                Sharer = Facts(share.AccountId),
                SubjectAuthors = [.. new[] { share.ViaId, share.ViaSecondId }.OfType<AccountId>().Select(Facts)],
                Items = [share.LinkId, new ItemId(share.LinkId.Value + 100)],
                Restrictions = share.Restrictions,
            };

            AccountFacts Facts(AccountId id) => new(id, accounts[id].Restrictions | (accounts[id].IsInactive ? Restrictions.Hidden : 0));
        }

        // Sites and texts are not in memory. They go through the policy itself when a page is cut.
        var all = Enum.GetValues<Exclusions>().Aggregate((sum, reason) => sum | reason);
        Assert.That(reasonsMet, Is.EqualTo(all & ~(Exclusions.MutedDomain | Exclusions.MutedPhrase)));
    }

    private static Restrictions DrawRestrictions(Random random) => random.Next(4) == 0 ? (Restrictions)(1 << random.Next(4)) : 0;

    private static Account DrawAccount(long id, Random random) =>
        new() { Id = new AccountId(id), Did = $"{id}", IsInactive = random.Next(12) == 0, Restrictions = DrawRestrictions(random) };

    private static Share DrawShare(Random random) => new(
        PostId: default,
        new LinkId(random.Next(101, 113)),
        new AccountId(random.Next(1, 13)),
        Now.AddHours(-random.Next(20)),
        ViaId: random.Next(3) == 0 ? new AccountId(random.Next(1, 13)) : null,
        ViaSecondId: random.Next(6) == 0 ? new AccountId(random.Next(1, 13)) : null,
        ShareKind.Post,
        DrawRestrictions(random),
        Language: null);

    private static Viewer DrawViewer(Random random)
    {
        return new Viewer(new AccountId(99), new ViewerEdges
        {
            Follows = { Some(1, oneIn: 2) },
            Blocked = { Some(1, 10), Some(101, 15), Some(201, 15) },
            Muted = { Some(1, 10) },
            Hidden = { Some(101, 15), Some(201, 15) },
        });

        IEnumerable<long> Some(int first, int oneIn) =>
            Enumerable.Range(first, 12).Where(_ => random.Next(oneIn) == 0).Select(id => (long)id);
    }
}
