using Google.Protobuf;
using Grpc.Core;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class BlockTests
{
    [Test]
    public async Task ABlockIsAbsoluteOnEveryReplicaFromTheMomentTheCallReturns()
    {
        var (random, site, people) = (new Random(1), FreshSite(), Dids(8));
        List<PostCreated> posts = [];
        for (var i = 0; i < 80; i++)
        {
            var author = people[i % people.Length];
            var post = i < 30 ? Post(author, $"https://{site}/{random.Next(10)}")
                : i % 2 == 0 ? Quote(author, posts[random.Next(30)])
                : Repost(author, posts[random.Next(30)]);
            posts.Add(post with { ForFeeds = true, Text = $"By {author}" });
        }

        var handled = Backend.Handled(typeof(PostCreated));
        await DeliverAsync(posts);
        await Eventually.That(() => Backend.Handled(typeof(PostCreated)), Is.AtLeast(handled + posts.Count));
        await using var replica = await StartReplicaAsync();

        foreach (var blocked in people[..4])
        {
            var viewer = Fresh.Did();
            await RelateAsync(RelationshipKind.Follows, viewer, people);
            await RelateAsync(RelationshipKind.Follows, people[7], blocked);
            await RelateAsync(
                RelationshipKind.Saved, viewer, [.. posts.Where(post => post.Kind != PostKind.Repost).Select(post => post.Uri)]);
            await SignalAsync(SignalKind.Like, people[7], posts.First(post => post.Author == blocked).Uri);
            var before = await EverythingAsync(replica, viewer, site);
            var firstPage = await new RecommendationService.RecommendationServiceClient(Admin)
                .ListRecommendationsAsync(new() { Viewer = viewer, PageSize = 1 });

            await RelateAsync(RelationshipKind.Blocked, viewer, blocked);
            if (blocked == people[3])
            {
                await Stores.Redis.KeyDeleteAsync("weir:viewer-changes");
            }

            var rest = await new RecommendationService.RecommendationServiceClient(replica.Grpc(TestEnvironment.AdminKey))
                .ListRecommendationsAsync(new() { Viewer = viewer, PageSize = 100, PageToken = firstPage.NextPageToken });
            var tainted = posts.Where(post => post.Subject?.Contains(blocked) == true).Select(post => post.Uri).Append(blocked).ToList();
            Assert.That(before, Is.All.Contains(blocked));
            Assert.That(
                (await EverythingAsync(replica, viewer, site)).Append(rest.ToString()).Where(reply => tainted.Exists(reply.Contains)),
                Is.Empty);

            var expected = posts.Where(post => post.Author != blocked && !tainted.Contains(post.Uri))
                .Select(post => (post.Author, (post.Subject is null ? post : posts.Single(p => p.Uri == post.Subject)).Links[0].Url))
                .Distinct()
                .CountBy(share => share.Url);
            Assert.That(
                (await TopAsync(site, r => r.Viewer = viewer)).ToDictionary(link => link.Url, link => link.Shares),
                Is.EquivalentTo(expected));
        }
    }

    [Test]
    public async Task ALinkThatOthersShareDoesNotWearABlockedAccountsCard()
    {
        var (site, viewer, blocked, other) = (FreshSite(), Fresh.Did(), Fresh.Did(), Fresh.Did());
        var url = $"https://{site}/story";
        await DeliverAsync(Post(blocked) with { Links = [new(url, "Their title", "Their words", $"https://cdn.example/{blocked}/1")] });
        await DeliverAsync(Post(other, url));
        await RelateAsync(RelationshipKind.Follows, viewer, other);
        Assert.That((await TopAsync(site, r => r.Viewer = viewer)).Single().Title, Is.EqualTo("Their title"));

        await RelateAsync(RelationshipKind.Blocked, viewer, blocked);

        var link = (await TopAsync(site, r => r.Viewer = viewer)).Single();
        Assert.That((link.Url, link.Title, link.Description, link.ImageUrl), Is.EqualTo((url, "A title", "", "")));
    }

    [Test]
    public async Task AQueryFailsWhenItsExclusionsCannotBeLoaded()
    {
        await using var cutOff = await StartReplicaAsync(new() { ["Services:NetworkCrawler"] = $"http://127.0.0.1:{FreePorts.Next()}" });
        var links = new LinkService.LinkServiceClient(cutOff.Grpc(TestEnvironment.AdminKey));

        await RpcAssert.FailsAsync(
            links.ListTopLinksAsync(new() { Viewer = Fresh.Did(), Scope = Scope.Global }), StatusCode.Unavailable, "network-crawler");
        await links.ListTopLinksAsync(new());
    }

    private static async Task<string[]> EverythingAsync(ServiceHost replica, string viewer, string site)
    {
        var calls = replica.Grpc(TestEnvironment.AdminKey);
        var (links, items) = (new LinkService.LinkServiceClient(calls), new RecommendationService.RecommendationServiceClient(calls));
        List<IMessage> replies =
        [
            await links.ListTopLinksAsync(new() { Viewer = viewer, Domain = site }),
            await links.ListTopLinksAsync(new() { Viewer = viewer, Query = site, Scope = Scope.Global }),
            await items.ListSocialProofAsync(new() { Viewer = viewer }),
            await items.TraverseGraphAsync(new() { Viewer = viewer, Depth = 2 }),
        ];
        foreach (var profile in new[] { "for_you", "following", "saved" })
        {
            replies.Add(await items.ListRecommendationsAsync(new() { Viewer = viewer, Profile = profile, PageSize = 100 }));
        }

        var behind = await Task.WhenAll(((ListTopLinksResponse)replies[0]).Links
            .Select(link => links.ListLinkPostsAsync(new() { Viewer = viewer, Url = link.Url, PageSize = 100 }).ResponseAsync));
        return [.. replies.Select(reply => reply.ToString()!), string.Concat(behind.AsEnumerable())];
    }
}
