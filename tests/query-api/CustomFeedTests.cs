using System.Buffers.Text;
using System.Diagnostics.Metrics;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Weir.QueryApi.Ranking.Viewers;
using Weir.QueryApi.Surfaces.CustomFeed;
using Weir.Shared.Rpc;
using Weir.Simulator.Bluesky;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class CustomFeedTests
{
    private const string ServiceDid = Signer.ServiceDid;
    private const string Method = Signer.Method;

    [Test]
    public async Task BlueskysOwnLibrariesReadTheFeedAndTheirLikeCountsOnce([Values("ES256K", "ES256")] string curve)
    {
        var folder = await Tool.InstallFromNpmAsync(
            "atproto", "@atproto/api@0.21.0", "@atproto/crypto@0.5.5", "@atproto/xrpc-server@0.13.2");
        File.Copy(
            Path.Combine(Repository.Root, "tests", "query-api", "read-feed.mjs"), Path.Combine(folder, "read-feed.mjs"), overwrite: true);
        var key = (await Tool.RunAsync("node", ["read-feed.mjs", "key", curve], folder)).Trim().Split(' ');
        var (all, site) = (World.Bluesky.CreateAccounts(3), FreshSite());
        all[0].SigningKey = key[1];
        Array.ForEach(all[1..], follow => all[0].Follow(follow));
        await AddMemberAsync(all[0]);
        var (popular, outside) = (Post(all[1].Did, $"https://{site}/popular"), Post(Fresh.Did(), $"https://{site}/outside"));
        var repost = Repost(all[2].Did, outside);
        var saved = new ActivityAdded
        {
            Id = Fresh.Name(),
            Version = 1,
            Actor = all[1].Did,
            Item = "card",
            CreatedAt = DateTimeOffset.UtcNow,
            Link = new($"https://{site}/saved"),
        };
        await DeliverAsync(popular, Repost(all[2].Did, popular), outside, repost, saved);

        var read = await Tool.RunAsync("node", ["read-feed.mjs", "read", curve, key[0], $"{Api.Http.BaseAddress}", all[0].Did], folder);
        await Bus.DeliverAsync(Backend, new GraphRecordChanged
        {
            Actor = all[0].Did,
            Kind = GraphRecordKind.Like,
            RecordKey = "a",
            Revision = "1",
            At = DateTimeOffset.UtcNow,
            Subject = popular.Uri,
        });

        Assert.That(read.Trim().Split('\n'), Is.EqualTo(new[] { popular.Uri, $"{outside.Uri} {repost.Uri}" }));
        var affinities = await new RelationshipService.RelationshipServiceClient(Admin)
            .ListRelationshipsAsync(new() { Kind = RelationshipKind.EngagementAffinity, From = all[0].Did });
        Assert.That(
            affinities.Relationships.Select(edge => (edge.To, Math.Round(edge.Weight, 3))),
            Is.EquivalentTo(new[] { (popular.Uri, 0.25), ($"https://{site}/popular", 0.25) }));
    }

    [Test]
    public void SignaturesAgreeWithTheInteropFixturesButForAHighS()
    {
        var fixtures = JsonElement.Parse(File.ReadAllBytes(Repository.SharedData("bluesky/interop/crypto/signature-fixtures.json")))
            .EnumerateArray()
            .ToList();
        var verdicts = fixtures.Select(f => SigningKey.Parse(f.GetProperty("publicKeyDid").GetString()!["did:key:".Length..])!
            .Verify(Bytes(f, "messageBase64"), Bytes(f, "signatureBase64")));

        var expected = fixtures.Select(
            f => f.GetProperty("validSignature").GetBoolean() || f.GetProperty("tags").ToString().Contains("high-s"));
        Assert.That(verdicts, Is.EqualTo(expected).And.Exactly(6).Items);

        static byte[] Bytes(JsonElement fixture, string name) =>
            Base64Url.DecodeFromChars(fixture.GetProperty(name).GetString()!.Replace('+', '-').Replace('/', '_'));
    }

    [TestCase("aud", $"{ServiceDid}#bsky_fg", null)]
    [TestCase("lxm", "app.bsky.feed.getFeed", null)]
    [TestCase("aud", "did:web:other.example", "BadJwtAudience")]
    [TestCase("lxm", "app.bsky.feed.sendInteractions", "BadJwtLexiconMethod")]
    [TestCase("lxm", null, "BadJwtLexiconMethod")]
    [TestCase("exp", 1000, "JwtExpired")]
    [TestCase("exp", null, "BadJwt")]
    [TestCase("iss", "did:plc:unknown", "BadJwtIss")]
    [TestCase("iss", "nobody", "BadJwtIss")]
    [TestCase("typ", "at+jwt", "BadJwtType")]
    [TestCase("alg", "none", "BadJwt")]
    [TestCase("alg", "ES256K", "BadJwtSignature")]
    public async Task ATokenIsCheckedClaimByClaim(string claim, object? value, string? error)
    {
        using var viewer = new Signer();
        var (status, body) = await SkeletonAsync(Api, viewer.Token(claim, value));

        Assert.That((status, (string?)body["error"]), Is.EqualTo((error is null ? HttpStatusCode.OK : HttpStatusCode.Unauthorized, error)));
    }

    [Test]
    public async Task ANewKeyIsFetchedAndTheOldOneThenFails()
    {
        using var before = new Signer();
        await SkeletonAsync(Api, before.Token());
        await SkeletonAsync(Api, before.Token());
        Assert.That(World.Requests.Count($"/{before.Account.Did}"), Is.EqualTo(1));

        using var after = new Signer(before.Account);
        Assert.That((await SkeletonAsync(Api, after.Token())).Status, Is.EqualTo(HttpStatusCode.OK));
        Assert.That((string?)(await SkeletonAsync(Api, before.Token())).Body["error"], Is.EqualTo("BadJwtSignature"));
    }

    [Test]
    public void ADamagedTokenIsRefusedOrFailsItsSignature()
    {
        using var viewer = new Signer();
        var (random, token, key) = (new Random(1), viewer.Token(), SigningKey.Parse(viewer.Account.SigningKey));
        for (var i = 0; i < 3000; i++)
        {
            var at = random.Next(token.Length - 2);
            var damaged = token[..at] + string.Concat(random.GetItems<char>("Aa0-_.=\"é\0", random.Next(3)))
                + token[(at + random.Next(3))..];
            try
            {
                Assert.That(
                    ServiceJwt.Read(damaged, ServiceDid, [Method], DateTimeOffset.UtcNow).IsSignedBy(key),
                    Is.EqualTo(damaged == token),
                    damaged);
            }
            catch (XrpcErrorException)
            {
                Assert.That(damaged, Is.Not.EqualTo(token));
            }
        }
    }

    [Test]
    public async Task AStrangerGetsTheGlobalListAndOnlyASignedInOneSeesThoseWhoAskedForThat()
    {
        var people = Dids(60);
        var (shy, open) = (Post(people[0], $"https://{FreshSite()}/a"), Post(people[1], $"https://{FreshSite()}/b"));
        await DeliverAsync(
        [
            shy,
            open,
            .. people[2..].SelectMany(did => new[] { Repost(did, shy), Repost(did, open) }),
            new VisibilityChanged(people[0], Restrictions.SignedInOnly, 1),
        ]);
        using var stranger = new Signer();

        Assert.That((await SkeletonAsync(Api, null)).Body.ToJsonString(), Does.Contain(open.Uri).And.Not.Contain(people[0]));
        Assert.That(
            (await SkeletonAsync(Api, stranger.Token(), "for-you")).Body.ToJsonString(), Does.Contain(open.Uri).And.Contain(shy.Uri));
        Assert.That((string?)(await SkeletonAsync(Api, null, "other")).Body["error"], Is.EqualTo("UnknownFeed"));
        Assert.That((await SkeletonAsync(Api, null, "top-links&cursor=gnonsense")).Status, Is.EqualTo(HttpStatusCode.BadRequest));
        Assert.That(await Api.Http.GetStringAsync("/.well-known/did.json"), Does.Contain("\"serviceEndpoint\":\"https://weir.example\""));
    }

    [Test]
    public async Task ViewersJoinOnFirstUseUpToTheCapAndThenGetTheirOwnPosts()
    {
        var members = new MemberService.MemberServiceClient(Admin);
        var room = (await members.ListMembersAsync(new())).TotalSize + 1;
        using Signer first = new(), second = new();
        var follow = World.Bluesky.CreateAccount();
        first.Account.Follow(follow);
        var post = Post(follow.Did) with { ForFeeds = true };
        await DeliverAsync(post);
        await using var open = await StartReplicaAsync(
            new() { ["CustomFeed:JoinOnFirstUse"] = "true", ["CustomFeed:MaxMembers"] = $"{room}" });

        await SkeletonAsync(open, first.Token());
        await SkeletonAsync(open, second.Token());

        Assert.That(
            (await members.ListMembersAsync(new() { PageSize = 100 })).Members.Select(m => m.Did),
            Does.Contain(first.Account.Did).And.Not.Contain(second.Account.Did));
        await Eventually.That(
            async () => (await SkeletonAsync(open, first.Token(), "for-you")).Body.ToJsonString(),
            Is.EqualTo($$"""{"feed":[{"post":"{{post.Uri}}"}]}"""));
    }

    [Test]
    public async Task ADeclarationMadeBeforeWeirSawItIsReadFromThePds()
    {
        var (account, site) = (World.Bluesky.CreateAccount(), FreshSite());
        account.HideFromRecommendations();
        await DeliverAsync(Post(account.Did, $"https://{site}/a"));

        await Eventually.That(() => TopAsync(site), Is.Empty);
    }

    [Test]
    public async Task NoCursorBuysAFreshGlobalRanking()
    {
        var site = FreshSite();
        await DeliverAsync([.. Enumerable.Range(0, 6).Select(number => Post(Fresh.Did(), $"https://{site}/{number}"))]);
        await using var replica = await StartReplicaAsync();
        using var stranger = new Signer();
        var rankings = 0L;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Name == "weir.links.rankings" && instrument.Meter.Scope == replica.Get<IMeterFactory>())
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, count, tags, _) =>
            Interlocked.Add(ref rankings, tags[0].Value is nameof(Scope.Global) ? count : 0));
        listener.Start();

        foreach (var (token, reader) in new[] { (null, Reader.Anonymous), (stranger.Token(), new Reader(stranger.Account.Did)) })
        {
            var first = (await SkeletonAsync(replica, token, "top-links&limit=2")).Body;
            var afterFirstPage = Interlocked.Read(ref rankings);
            var second = (await SkeletonAsync(replica, token, $"top-links&limit=2&cursor={first["cursor"]}")).Body;

            // Anyone can compute a token's checksum. These claim that the order has run out, in another window.
            var query = $"links {reader} {new ListTopLinksRequest { Scope = Scope.Global, Order = LinkOrder.Best }}";
            var cursor = Paging.ReadToken<LinkCursor>(first["cursor"]!.ToString()[1..], query)!.Value;
            for (var turn = 0; turn < 10; turn++)
            {
                var forged = Paging.WriteToken(query, cursor with { Next = 1000, Total = 1_000_000, Ticks = cursor.Ticks - turn });
                Assert.That((await SkeletonAsync(replica, token, $"top-links&cursor=g{forged}")).Status, Is.EqualTo(HttpStatusCode.OK));
            }

            // Two links of a page may stand in one post, which the feed then has once.
            Assert.That(new[] { first, second }.Select(page => page["feed"]!.ToJsonString()), Is.Unique.And.All.Contains("at://"));
            Assert.That(Interlocked.Read(ref rankings), Is.EqualTo(afterFirstPage).And.Positive);
        }
    }

    private static async Task<(HttpStatusCode Status, JsonNode Body)> SkeletonAsync(
        ServiceHost host, string? token, string feed = "top-links")
    {
        using var request = new HttpRequestMessage(
            HttpMethod.Get, $"/xrpc/{Method}?feed=at://did:plc:publisher/app.bsky.feed.generator/{feed}");
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        using var reply = await host.Http.SendAsync(request);
        return (reply.StatusCode, JsonNode.Parse(await reply.Content.ReadAsStringAsync())!);
    }

    private readonly record struct LinkCursor(long SnapshotId, long Next, long Total, long Ticks);
}
