using Weir.Contracts;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

/// <summary>These live in past years, so that their purges reach no other test's rows.</summary>
internal sealed class RetentionTests
{
    [Test]
    public async Task APopularLinkOutlivesTheWindowAndGetsADayOfGrace()
    {
        var (site, start) = (FreshSite(), DateTimeOffset.UtcNow.AddYears(-3));
        PostCreated[] falling = [.. Dids(5).Select(did => Post(did, $"https://{site}/falling") with { CreatedAt = start })];
        var origin = Post(Fresh.Did(), $"https://{site}/popular") with { CreatedAt = start };
        await DeliverAsync(
        [
            .. falling, origin, .. Dids(4).Select(did => Repost(did, origin) with { CreatedAt = start }),
            .. Dids(4).Select(did => Post(did, $"https://{site}/plain") with { CreatedAt = start }),
        ]);

        var dry = await PurgeAsync(start.AddHours(73), dryRun: true);
        Assert.That(await KeptAsync(), Has.Length.EqualTo(3));
        var real = await PurgeAsync(start.AddHours(73));
        Assert.That(await KeptAsync(), Is.EquivalentTo(new[] { "/popular 5", "/falling 5" }));
        Assert.That(new[] { dry, real }.Select(report => (report.Removed["shares"], report.Removed["posts"])), Is.All.EqualTo((4, 4)));

        await DeliverAsync(Deletion(falling[0]));
        await PurgeAsync(start.AddHours(100));
        await PurgeAsync(start.AddHours(123));
        Assert.That(await KeptAsync(), Is.EquivalentTo(new[] { "/popular 5", "/falling 4" }));
        await PurgeAsync(start.AddHours(125));
        await PurgeAsync(start.AddDays(31), forEver: true);
        Assert.That(await KeptAsync(), Is.EqualTo(new[] { "/popular 5" }));

        await PurgeAsync(start.AddDays(31));
        Assert.That(await KeptAsync(), Is.Empty);
        Assert.That(await Stores.QueryAsync<string>("SELECT url FROM query_api.links WHERE site = $1", site), Is.Empty);

        Task<string[]> KeptAsync() => CountsAsync(site, request => request.WindowHours = 100_000);
    }

    [Test]
    public async Task AnOldPostStaysWhileARecentRepostNeedsIt()
    {
        var (site, start) = (FreshSite(), DateTimeOffset.UtcNow.AddYears(-2));
        var old = Post(Fresh.Did(), $"https://{site}/a") with { CreatedAt = start };
        await DeliverAsync(old, Repost(Fresh.Did(), old) with { CreatedAt = start.AddHours(70) });
        await PurgeAsync(start.AddHours(73));

        await DeliverAsync(Repost(Fresh.Did(), old) with { CreatedAt = start.AddHours(74) });
        Assert.That(await CountsAsync(site, request => request.WindowHours = 100_000), Is.EqualTo(new[] { "/a 2" }));
    }

    [Test]
    public async Task ASavedLinkIsKeptUntilItsLastSaveIsUndone()
    {
        var (site, start, viewers) = (FreshSite(), DateTimeOffset.UtcNow.AddYears(-4), Dids(2));
        var url = $"https://{site}/a";
        await DeliverAsync(Post(Fresh.Did(), url) with { CreatedAt = start });
        await Task.WhenAll(viewers.Select(viewer => RelateAsync(RelationshipKind.Saved, viewer, url)));

        List<int> rowsLeft = [];
        foreach (var viewer in viewers)
        {
            await new RelationshipService.RelationshipServiceClient(Admin)
                .DeleteRelationshipAsync(new() { Kind = RelationshipKind.Saved, From = viewer, To = url });
            await PurgeAsync(start.AddHours(73));
            rowsLeft.Add((await Stores.QueryAsync<string>("SELECT url FROM query_api.links WHERE site = $1", site)).Count);
        }

        Assert.That(rowsLeft, Is.EqualTo(new[] { 1, 0 }));
    }

    [Test]
    public async Task AccountsArePurgedInATransactionForEachBatch()
    {
        await Stores.QueryAsync<int>("CREATE TABLE query_api.deleted_in (transaction text)");
        await Stores.QueryAsync<int>("GRANT ALL ON query_api.deleted_in TO query_api");
        await Stores.QueryAsync<int>("""
            CREATE FUNCTION query_api.note_deletion() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN INSERT INTO query_api.deleted_in VALUES (pg_current_xact_id()::text); RETURN OLD; END'
            """);
        await Stores.QueryAsync<int>("""
            CREATE TRIGGER noted AFTER DELETE ON query_api.accounts
            FOR EACH ROW WHEN (OLD.did = 'unneeded') EXECUTE FUNCTION query_api.note_deletion()
            """);
        await Stores.QueryAsync<int>("INSERT INTO query_api.accounts (id, did) SELECT n, 'unneeded' FROM generate_series(1, 4500) n");

        await PurgeAsync(DateTimeOffset.UtcNow.AddYears(-5));

        var batches = await Stores.QueryAsync<long>("SELECT count(*) FROM query_api.deleted_in GROUP BY transaction");
        Assert.That(batches, Is.All.AtMost(2000));
        Assert.That(batches.Sum(), Is.EqualTo(4500));
    }

    private static async Task<PurgeCompleted> PurgeAsync(DateTimeOffset asOf, bool dryRun = false, bool forEver = false)
    {
        var request = new PurgeRequested
        {
            RunId = Guid.NewGuid(),
            Owner = ServiceNames.QueryApi,
            DryRun = dryRun,
            AsOf = asOf,
            Cutoff = asOf.AddHours(-72),
            PopularCutoff = forEver ? null : asOf.AddDays(-30),
            PopularGrace = TimeSpan.FromHours(24),
        };
        await Bus.PublishAsync(request);
        return await Bus.WaitForAsync<PurgeCompleted>(report => report.RunId == request.RunId);
    }
}
