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
