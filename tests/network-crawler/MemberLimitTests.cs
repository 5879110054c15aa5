using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Shared.Rpc;

namespace Weir.NetworkCrawler.Tests;

internal sealed class MemberLimitTests
{
    private Rig _rig = null!;
    private string _member = null!;

    [OneTimeSetUp]
    public async Task Start() => _rig = await Rig.StartAsync(new()
    {
        ["MemberLimits:Edges"] = "4",
        ["MemberLimits:Blocks"] = "3",
        ["MemberLimits:EdgeBytes"] = "1000",
        ["MemberLimits:MutedPhrasesAndDomains"] = "2",
        ["MemberLimits:FollowsPerDay"] = "2",
        ["MemberLimits:SignalsPerDay"] = "5",
        ["MemberLimits:SignalBytesPerDay"] = "1000",
        ["MemberLimits:RefreshesPerDay"] = "1",
    });

    [OneTimeTearDown]
    public ValueTask Stop() => _rig.DisposeAsync();

    [SetUp]
    public void Name() => _member = Fresh.Did();

    [TestCase(RelationshipKind.Saved, 4, "Edges")]
    [TestCase(RelationshipKind.Blocked, 3, "Blocks")]
    [TestCase(RelationshipKind.MutedPhrase, 2, "MutedPhrasesAndDomains")]
    [TestCase(RelationshipKind.Follows, 2, "FollowsPerDay")]
    public async Task ABatchOverALimitStoresNothingAndTheAdminHasNoLimit(RelationshipKind kind, int limit, string setting)
    {
        await RefusedAsync(Write(kind, Dids(limit + 1)), setting);
        Assert.That(await _rig.EdgesAsync(kind, _member), Is.Empty);

        await Write(kind, Dids(limit));
        await _rig.WriteAsync(kind, _member, Fresh.Did());
        Assert.That(await _rig.EdgesAsync(kind, _member), Has.Count.EqualTo(limit + 1));
    }

    [Test]
    public async Task MetadataCountsTowardsTheBytes()
    {
        await Write(RelationshipKind.Saved, ["a"]);
        await RefusedAsync(Write(RelationshipKind.Saved, ["a"], metadata: new string('x', 1000)), "EdgeBytes");
    }

    [Test]
    public async Task UnfollowingGivesNoFollowsBack()
    {
        var follows = Dids(2);
        await Write(RelationshipKind.Follows, follows);
        await _rig.Edges.DeleteRelationshipAsync(
            new() { Kind = RelationshipKind.Follows, From = _member, To = follows[0] }, CallingMember.HeadersFor(_member));

        await RefusedAsync(Write(RelationshipKind.Follows, [follows[0]]), "FollowsPerDay");
    }

    [Test]
    public async Task AMemberAtTheLimitsCanStillBlock()
    {
        await Write(RelationshipKind.Saved, Dids(4));
        await RefusedAsync(Send(SignalKind.Hide, Dids(1)), "Edges");
        await RefusedAsync(Send(SignalKind.View, [new string('x', 1001)]), "SignalBytesPerDay");
        await Send(SignalKind.View, Dids(5));
        await RefusedAsync(Send(SignalKind.View, Dids(1)), "SignalsPerDay");

        await Write(RelationshipKind.Blocked, Dids(1));
        await Send(SignalKind.Block, Dids(1));
        Assert.That(await _rig.EdgesAsync(RelationshipKind.Blocked, _member), Has.Count.EqualTo(2));
        Assert.That(await _rig.EdgesAsync(RelationshipKind.EngagementAffinity, _member), Has.Count.EqualTo(5));
    }

    [Test]
    public async Task RefreshesAreCountedAcrossReplicas()
    {
        var member = _rig.World.Bluesky.CreateAccounts(1)[0];
        await _rig.AddAsync(member);
        await using var replica = await _rig.StartReplicaAsync();
        var headers = CallingMember.HeadersFor(member.Did);

        await _rig.Networks.RefreshNetworkAsync(new() { Viewer = member.Did }, headers);
        await RefusedAsync(
            new NetworkService.NetworkServiceClient(replica.Grpc()).RefreshNetworkAsync(new() { Viewer = member.Did }, headers),
            "RefreshesPerDay");
    }

    private static string[] Dids(int count) => [.. Enumerable.Range(0, count).Select(_ => Fresh.Did())];

    private static async Task RefusedAsync<T>(AsyncUnaryCall<T> call, string setting) =>
        await RpcAssert.FailsAsync(call, StatusCode.ResourceExhausted, $"MemberLimits:{setting}.");

    private AsyncUnaryCall<Empty> Write(RelationshipKind kind, string[] targets, string metadata = "") =>
        _rig.Edges.BatchWriteRelationshipsAsync(
            new()
            {
                Requests =
                {
                    targets.Select(to => new WriteRelationshipRequest { Kind = kind, From = _member, To = to, Metadata = metadata }),
                },
            },
            CallingMember.HeadersFor(_member));

    private AsyncUnaryCall<RecordSignalsResponse> Send(SignalKind kind, string[] items) =>
        _rig.Signals.BatchRecordSignalsAsync(
            new() { Requests = { items.Select(item => new RecordSignalRequest { Kind = kind, Viewer = _member, Item = item }) } },
            CallingMember.HeadersFor(_member));
}
