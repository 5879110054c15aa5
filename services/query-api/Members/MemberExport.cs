using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Google.Protobuf;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Imports.Sources;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Members;

/// <summary>Gathers all that the services hold about one member, except their secrets.</summary>
internal sealed class MemberExport(
    QueryDb db,
    Subscriptions subscriptions,
    NetworkService.NetworkServiceClient networks,
    DirectoryService.DirectoryServiceClient directory,
    RelationshipService.RelationshipServiceClient edges,
    FanoutService.FanoutServiceClient fanout,
    MastodonService.MastodonServiceClient mastodon,
    Microsoft.Extensions.Options.IOptions<Backends.BackendOptions> backends,
    TimeProvider clock)
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter() },
    };

    /// <exception cref="RpcException">The account is not a member, or a service that has a part is away.</exception>
    public async Task<JsonObject> GatherAsync(string member, CancellationToken cancellation)
    {
        var call = new CallOptions(cancellationToken: cancellation);
        var network = await networks.GetNetworkAsync(new GetNetworkRequest { Viewer = member }, call);
        var export = new JsonObject
        {
            ["exportedAt"] = clock.GetUtcNow(),
            ["member"] = ToJson(await directory.ResolveActorAsync(new ResolveActorRequest { Actor = member }, call)),
            ["network"] = ToJson(network),
            ["secondDegree"] = await ReadSecondDegreeAsync(member, call),
            ["relationships"] = await ReadEdgesAsync(member, call),
            ["activities"] = await ReadActivitiesAsync(member, call),
            ["sources"] = ToJson(await subscriptions.ListAsync(member, cancellation)),
            ["mutedLists"] = ToJson(await subscriptions.ListAsync(member, cancellation, mutes: true)),
            ["mastodon"] = await ReadMastodonAsync(member, call),
        };

        var id = AccountId.Of(member);
        await AddAsync("importedFromBluesky", db.MuteImports.Where(row => row.MemberId == id)
            .Select(row => new { row.ImportedAt, row.Accounts, row.Words, row.Saved }));
        await AddAsync("blocksOnBluesky", db.BlueskyBlocks.Where(row => row.ViewerId == id)
            .Select(row => new { row.Did, row.CheckedAt }));
        await AddAsync("blueskySession", db.BlueskySessions.Where(row => row.Member == member)
            .Select(row => new { row.SignedInAt, HasLapsed = row.SealedGrant == null, row.Problem }));
        await AddAsync("browsers", db.BrowserSessions.Where(row => row.Member == member)
            .Select(row => new { row.Device, row.CreatedAt, row.LastSeenAt }));
        await AddAsync(
            "tokens", db.Tokens.Where(row => row.Member == member).Select(row => new { row.Kind, row.CreatedAt }));
        await AddAsync("destinations", db.Destinations.Where(row => row.Member == member)
            .Select(row => new { row.Kind, row.Label, row.AddedAt, row.ConfirmedAt, row.DigestsFrom, row.AlertsFrom }));
        await AddAsync("digestSchedule", db.DigestSchedules.Where(row => row.Member == member));
        await AddAsync("alertRules", db.AlertRules.Where(row => row.Member == member));
        await AddAsync("reading", db.ReadingHabits.Where(row => row.Member == member));
        await AddAsync("alerts", db.Alerts.Where(row => row.Member == member)
            .Join(db.Links, row => row.LinkId, link => link.Id, (row, link) => new { link.Url, row.MetAt, row.Rule }));
        await AddAsync("digestedLinks", db.DigestedLinks.Where(row => row.Member == member)
            .Join(db.Links, row => row.LinkId, link => link.Id, (row, link) => new { link.Url, row.Day }));
        return export;

        async Task AddAsync<T>(string name, IQueryable<T> rows)
            where T : class =>
            export[name] = JsonSerializer.SerializeToNode(await rows.AsNoTracking().ToListAsync(cancellation), Format);
    }

    private static JsonNode? ToJson(IMessage message) => JsonNode.Parse(JsonFormatter.Default.Format(message));

    private static JsonArray ToJson(IEnumerable<IMessage> messages) => [.. messages.Select(ToJson)];

    private async Task<JsonArray> ReadSecondDegreeAsync(string member, CallOptions call)
    {
        List<string> dids = [];
        using var stream = directory.ListNetworkDids(
            new ListNetworkDidsRequest { Viewer = member, Degree = Degree.Second }, call);
        await foreach (var batch in stream.ResponseStream.ReadAllAsync(call.CancellationToken))
        {
            dids.AddRange(batch.Dids);
        }

        return [.. dids.Select(did => JsonValue.Create(did))];
    }

    private async Task<JsonArray> ReadEdgesAsync(string member, CallOptions call)
    {
        List<Relationship> all = [];
        foreach (var kind in Enum.GetValues<RelationshipKind>().Except([RelationshipKind.Unspecified]))
        {
            var request = new ListRelationshipsRequest { Kind = kind, From = member, PageSize = Paging.MaxSize };
            do
            {
                var page = await edges.ListRelationshipsAsync(request, call);
                all.AddRange(page.Relationships);
                request.PageToken = page.NextPageToken;
            }
            while (request.PageToken != "");
        }

        return ToJson(all);
    }

    private async Task<JsonArray> ReadActivitiesAsync(string member, CallOptions call)
    {
        List<Activity> all = [];
        var own = new FeedQuery
        {
            Kind = FeedKind.Actor,
            Subject = member,
            Viewer = member,
            IncludeReplies = true,
            IncludeAdult = true,
        };
        var request = new ReadFeedRequest { Query = own, PageSize = Paging.MaxSize };
        do
        {
            var page = await fanout.ReadFeedAsync(request, call);
            all.AddRange(page.Activities);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken != "");

        return ToJson(all);
    }

    private async Task<JsonNode?> ReadMastodonAsync(string member, CallOptions call)
    {
        try
        {
            return backends.Value.DedupProxy is null
                ? null
                : ToJson(
                    await mastodon.GetMastodonAccountAsync(new GetMastodonAccountRequest { Viewer = member }, call));
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }
}
