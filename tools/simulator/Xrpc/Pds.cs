using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

internal static class Pds
{
    public static void MapPds(this IEndpointRouteBuilder routes, BlueskyNetwork network)
    {
        Map("com.atproto.repo.listRecords", ListRecords);
        Map("com.atproto.repo.getRecord", GetRecord);
        Map("com.atproto.repo.describeRepo", DescribeRepo);

        void Map(string method, Func<Account, HttpRequest, IResult> reply) =>
            routes.MapQuery(method, request => network.Find(request.Text("repo")) switch
            {
                { Active: true } account => reply(account, request),
                _ => XrpcReply.Invalid($"Could not find repo: {request.Text("repo")}"),
            });
    }

    // Every page that has records has a cursor, so the last page is an empty one.
    private static IResult ListRecords(Account account, HttpRequest request)
    {
        var cursor = request.Text("cursor");
        var direction = request.Text("reverse") == "true" ? 1 : -1;
        var records = account.Records(request.Text("collection"));
        var page = (direction > 0 ? records : records.Reverse())
            .Where(record => cursor.Length == 0 || string.CompareOrdinal(record.Rkey, cursor) * direction > 0)
            .Take(request.Limit())
            .ToList();
        return XrpcReply.Ok(new() { ["records"] = page.Select(Entry).ToJsonArray(), ["cursor"] = page.LastOrDefault()?.Rkey });
    }

    private static IResult GetRecord(Account account, HttpRequest request) =>
        account.Record(request.Text("collection"), request.Text("rkey")) is { } record
            ? XrpcReply.Ok(Entry(record))
            : XrpcReply.Error("RecordNotFound", "Could not locate record");

    private static IResult DescribeRepo(Account account, HttpRequest request) => XrpcReply.Ok(new()
    {
        ["handle"] = account.Handle,
        ["did"] = account.Did,
        ["didDoc"] = Plc.Document(account, request),
        ["collections"] = account.CollectionNames().Select(name => (JsonNode)name).ToJsonArray(),
        ["handleIsCorrect"] = true,
    });

    private static JsonObject Entry(RepoRecord record) => new() { ["uri"] = record.Uri, ["cid"] = record.Cid, ["value"] = record.Value() };
}
