using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Stands in for the personal data server (PDS) of every account, and serves the records of
/// their repositories.
/// </summary>
internal static class Pds
{
    public static void MapPds(this IEndpointRouteBuilder routes, BlueskyNetwork network)
    {
        Map("com.atproto.repo.listRecords", ListRecords);
        Map("com.atproto.repo.getRecord", GetRecord);
        Map("com.atproto.repo.describeRepo", DescribeRepo);

        void Map(string method, Func<Account, HttpRequest, IResult> reply) => routes.MapQuery(method, request =>
        {
            var repo = request.Parameter("repo");
            var account = network.FindActive(repo);
            return account is null ? XrpcReply.Invalid($"Could not find repo: {repo}") : reply(account, request);
        });
    }

    // Every page that has records has a cursor, so the last page is an empty one.
    private static IResult ListRecords(Account account, HttpRequest request)
    {
        var cursor = request.Parameter("cursor");
        var records = account.Records(request.Parameter("collection"));
        var isOldestFirst = request.Parameter("reverse") == "true";
        var afterCursor = isOldestFirst
            ? records.Where(record => string.CompareOrdinal(record.Rkey, cursor) > 0)
            : records.Reverse().Where(record => cursor.Length == 0 || string.CompareOrdinal(record.Rkey, cursor) < 0);
        var page = afterCursor.Take(request.Limit()).ToList();
        return XrpcReply.Ok(new JsonObject
        {
            ["records"] = page.Select(Entry).ToJsonArray(),
            ["cursor"] = page.LastOrDefault()?.Rkey,
        });
    }

    private static IResult GetRecord(Account account, HttpRequest request) =>
        account.Record(request.Parameter("collection"), request.Parameter("rkey")) is { } record
            ? XrpcReply.Ok(Entry(record))
            : XrpcReply.Error("RecordNotFound", "Could not locate record");

    private static IResult DescribeRepo(Account account, HttpRequest request) => XrpcReply.Ok(new JsonObject
    {
        ["handle"] = account.Handle,
        ["did"] = account.Did,
        ["didDoc"] = Plc.Document(account, request),
        ["collections"] = account.CollectionNames().ToJsonArray(),
        ["handleIsCorrect"] = true,
    });

    private static JsonObject Entry(RepoRecord record) =>
        new() { ["uri"] = record.Uri, ["cid"] = record.Cid, ["value"] = record.Value() };
}
