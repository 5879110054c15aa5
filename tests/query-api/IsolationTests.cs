using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

/// <summary>Every public call, found by reflection so that a new one cannot be forgotten, made by one member about another.</summary>
internal sealed class IsolationTests
{
    private static readonly string[] AccountFields = ["viewer", "from", "actor"];

    /// <summary>The calls that name no account of the caller's, and why they give nothing away.</summary>
    private static readonly Dictionary<string, string> Open = new()
    {
        ["GetFollowerCount"] = "a count of followers is public",
        ["GetCollection"] = "it names a collection, and activity-fanout shows collaborators only to its owner",
        ["UpdateCollection"] = "activity-fanout lets only the owner change it, which MemberAgainstMemberTests shows",
        ["RemoveActivity"] = "activity-fanout removes only the caller's own, which its tests show",
    };

    private Member _caller = null!;
    private Member _other = null!;
    private ServiceHost? _stingy;

    private static IEnumerable<MethodDescriptor> Methods => typeof(LinkService).Assembly.GetTypes()
        .Where(type => type.Namespace == typeof(LinkService).Namespace)
        .Select(type => type.GetProperty("Descriptor")?.GetValue(null))
        .OfType<ServiceDescriptor>()
        .SelectMany(service => service.Methods);

    private static IEnumerable<string> Names => Methods.Select(method => method.Name);

    [OneTimeSetUp]
    public async Task Join() =>
        (_caller, _other) = (await AddMemberAsync(World.Bluesky.CreateAccount()), await AddMemberAsync(World.Bluesky.CreateAccount()));

    [OneTimeTearDown]
    public async Task StopTheReplica() => await (_stingy?.DisposeAsync() ?? ValueTask.CompletedTask);

    [TestCaseSource(nameof(Names))]
    public async Task NoCallGivesOneMemberAnothersData(string name)
    {
        var method = Methods.Single(candidate => candidate.Name == name);

        Assert.That(await StatusAsync(method, null, _other.Did), Is.EqualTo(StatusCode.Unauthenticated));
        foreach (var spelling in Open.ContainsKey(name) ? [] : new[] { _other.Did, $" @{_other.Handle}" })
        {
            Assert.That(await StatusAsync(method, _caller.Token, spelling), Is.EqualTo(StatusCode.PermissionDenied));
        }
    }

    [Test]
    public async Task AMemberSeesWhoFollowsThemButNotWhoBlocksThemNorAnyonesNotes()
    {
        await new RelationshipService.RelationshipServiceClient(Admin)
            .WriteRelationshipAsync(new() { Kind = RelationshipKind.Follows, From = _other.Did, To = _caller.Did, Metadata = "private" });
        var edges = new RelationshipService.RelationshipServiceClient(Api.Grpc(_caller.Token));

        var follower = (await edges.ListRelationshipsAsync(new() { Kind = RelationshipKind.Follows, To = _caller.Did }))
            .Relationships.Single();
        Assert.That((follower.From, follower.Metadata), Is.EqualTo((_other.Did, "")));
        await RpcAssert.FailsAsync(
            edges.ListRelationshipsAsync(new() { Kind = RelationshipKind.Blocked, To = _caller.Did }), StatusCode.PermissionDenied);
        await RpcAssert.FailsAsync(
            edges.ListRelationshipsAsync(new() { Kind = RelationshipKind.Follows, To = _other.Did }), StatusCode.PermissionDenied);
        await RpcAssert.FailsAsync(
            new RecommendationService.RecommendationServiceClient(Api.Grpc(_caller.Token)).TraverseGraphAsync(new() { Depth = 2 }),
            StatusCode.PermissionDenied);
    }

    [Test]
    public async Task ATokenOverItsRateIsRefusedAndOthersAreNot()
    {
        await using var strict = await StartReplicaAsync(new() { ["RateLimit:Burst"] = "3", ["RateLimit:RequestsPerSecond"] = "1" });
        var links = new LinkService.LinkServiceClient(strict.Grpc(_caller.Token));
        var flood = Enumerable.Range(0, 100).Select(_ => links.ListTopLinksAsync(new() { PageSize = 1 }).ResponseAsync).ToList();
        await ((Task)Task.WhenAll(flood)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        Assert.That(
            flood.Select(call => (call.Exception?.InnerException as RpcException)?.StatusCode).Distinct(),
            Is.EquivalentTo(new StatusCode?[] { null, StatusCode.ResourceExhausted }));
        await new LinkService.LinkServiceClient(strict.Grpc(_other.Token)).ListTopLinksAsync(new());
    }

    [TestCase("/")]
    [TestCase("/signin?token=wrong")]
    [TestCase("/feeds/top.atom?token=wrong")]
    [TestCase("/join?invitation=wrong")]
    [TestCase("/signin/callback?state=wrong")]
    [TestCase("/signin/device?code=wrong")]
    [TestCase("/mail/confirm?code=wrong")]
    [TestCase("/mail/unsubscribe?code=wrong")]
    [TestCase("/operator")]
    [TestCase("/oauth-client-metadata.json")]
    [TestCase("/v1/links")]
    [TestCase("/openapi/v1.json")]
    [TestCase("/.well-known/did.json")]
    [TestCase("/xrpc/app.bsky.feed.describeFeedGenerator")]
    [TestCase("/xrpc/app.bsky.feed.getFeedSkeleton?feed=at://did:plc:publisher/app.bsky.feed.generator/top-links")]
    public async Task AnAnonymousRouteIsLimitedByAddressAndMembersAtThatAddressAreNot(string path)
    {
        _stingy ??= await StartReplicaAsync(new() { ["RateLimit:AnonymousBurst"] = "2", ["RateLimit:AnonymousRequestsPerSecond"] = "1" });

        var flood = await Task.WhenAll(Enumerable.Range(0, 60).Select(_ => _stingy.Http.GetAsync(path)));

        Assert.That(
            flood.Where(reply => (int)reply.StatusCode == 429).Select(reply => reply.Headers.RetryAfter), Is.Not.Empty.And.All.Not.Null);
        await new LinkService.LinkServiceClient(_stingy.Grpc(_caller.Token)).ListTopLinksAsync(new());
    }

    [Test]
    public async Task TheCookieOfRelease1OpensThePagesAndNothingElse()
    {
        var cookie = $"weir={_caller.SignInUrl.Split("token=")[1]}";

        Assert.That(await StatusAsync("/settings"), Is.EqualTo(200));
        Assert.That(await StatusAsync("/v1/links"), Is.EqualTo(401));

        async Task<int> StatusAsync(string path)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, path) { Headers = { { "Cookie", cookie } } };
            using var reply = await Api.Http.SendAsync(request);
            return (int)reply.StatusCode;
        }
    }

    [Test]
    public async Task TheOpenApiDocumentHasEveryCall()
    {
        var paths = JsonElement.Parse(await Api.Http.GetStringAsync("/openapi/v1.json")).GetProperty("paths");

        Assert.That(paths.EnumerateObject().Sum(path => path.Value.EnumerateObject().Count()), Is.EqualTo(Methods.Count()));
        Assert.That(paths.GetProperty("/v1/links").ToString(), Does.Contain("windowHours").And.Contain("distinct sharers"));
    }

    private static async Task<StatusCode> StatusAsync(MethodDescriptor method, string? token, string account)
    {
        var bytes = Marshallers.Create<byte[]>(value => value, value => value);
        var raw = new Method<byte[], byte[]>(MethodType.ServerStreaming, method.Service.FullName, method.Name, bytes, bytes);
        using var call = Api.Grpc(token).AsyncServerStreamingCall(raw, null, default, About(account, method.InputType).ToByteArray());
        try
        {
            await call.ResponseStream.MoveNext();
            return StatusCode.OK;
        }
        catch (RpcException error)
        {
            return error.StatusCode;
        }
    }

    private static IMessage About(string account, MessageDescriptor type)
    {
        var request = type.Parser.ParseFrom([]);
        AccountFields.Select(type.FindFieldByName).FirstOrDefault(field => field is not null)?.Accessor.SetValue(request, account);
        (type.FindFieldByName("item") is { } item ? item.Accessor : null)?.SetValue(request, "an-item");
        if (type.FindFieldByName("requests") is { } batch)
        {
            ((System.Collections.IList)batch.Accessor.GetValue(request)).Add(About(account, batch.MessageType));
        }

        return request;
    }
}
