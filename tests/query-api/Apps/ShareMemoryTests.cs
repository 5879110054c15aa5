using Weir.Contracts;
using Weir.QueryApi.Ranking.ShareMemory;

namespace Weir.QueryApi.Tests.Apps;

internal sealed class ShareMemoryTests
{
    [Test]
    public async Task AtItsBoundAReplicaLetsGoOfTheOldestSharesAndSaysSo()
    {
        await using var stores = await TestEnvironment.CreateAsync();
        await using var bus = await BusProbe.StartAsync(stores);
        var settings = Rig.Settings();
        settings["Services:NetworkCrawler"] = AppRig.Backend.GrpcAddress.AbsoluteUri;
        settings["Shares:MaxInMemory"] = "100";
        await using var api = await ServiceHost.StartAsync<QueryDb>(stores, ServiceNames.QueryApi, settings);
        var (site, author, now) = (Rig.FreshSite(), Fresh.Did(), DateTimeOffset.UtcNow);
        var posts = Enumerable.Range(0, 150)
            .Select(age => Rig.Post(author, $"https://{site}/{age}") with { CreatedAt = now.AddMinutes(-5 * age) });

        await bus.DeliverAsync(api, [.. posts]);
        await Eventually.True(() => api.Get<ShareIndex>() is { Horizon: not null, ShareCount: 85 });

        var links = new LinkService.LinkServiceClient(api.Grpc(TestEnvironment.AdminKey));
        var day = await links.ListTopLinksAsync(new() { Order = LinkOrder.Newest });
        var hour = await links.ListTopLinksAsync(new() { WindowHours = 1 });
        Assert.That((day.TotalSize, day.Links[0].Url), Is.EqualTo((85, $"https://{site}/0")));
        Assert.That(day.Notice, Does.StartWith("This server has room for the shares of the last 7.1 hours."));
        Assert.That((hour.TotalSize, hour.Notice), Is.EqualTo((12, "")));
    }
}
