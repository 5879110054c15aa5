using System.Globalization;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>Answers the AppView's queries about lists, starter packs and custom feeds.</summary>
internal sealed class ListsAndFeeds(BlueskyNetwork network, AppViewJson json)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        Map("app.bsky.graph.getList", "list", Collections.List, GetList);
        Map("app.bsky.feed.getListFeed", "list", Collections.List, GetListFeed);
        Map("app.bsky.graph.getStarterPack", "starterPack", Collections.StarterPack, GetStarterPack);
        Map("app.bsky.feed.getFeedGenerator", "feed", Collections.FeedGenerator, GetFeedGenerator);
        Map("app.bsky.feed.getFeed", "feed", Collections.FeedGenerator, GetFeed);

        void Map(string method, string parameter, string collection, Func<RepoRecord, HttpRequest, IResult> reply) =>
            routes.MapQuery(method, request => network.FindRecord(request.Parameter(parameter)) is { } record
                && record.Collection == collection
                    ? reply(record, request)
                    : XrpcReply.Invalid($"Could not find the {parameter}"));
    }

    public static JsonObject ListView(RepoRecord list) => new()
    {
        ["uri"] = list.Uri,
        ["cid"] = list.Cid,
        ["name"] = list.Value()["name"]?.DeepClone(),
        ["purpose"] = list.Value()["purpose"]?.DeepClone(),
    };

    /// <summary>Cuts the page that a request asks for. The cursor is the number of entries before it.</summary>
    public static (List<T> Entries, string? Cursor) Page<T>(IEnumerable<T> all, HttpRequest request)
    {
        var start = int.TryParse(request.Parameter("cursor"), CultureInfo.InvariantCulture, out var skipped)
            ? skipped
            : 0;
        var entries = all.Skip(start).Take(request.Limit()).ToList();
        return (entries, entries.Count == request.Limit() ? $"{start + entries.Count}" : null);
    }

    private IResult GetList(RepoRecord list, HttpRequest request)
    {
        var (items, cursor) = Page(Enumerable.Reverse(list.ListItems()), request);
        var views =
            from item in items
            let subject = network.FindActive(item.Subject ?? "")
            where subject is not null
            select new JsonObject { ["uri"] = item.Uri, ["subject"] = json.Profile(subject) };
        return XrpcReply.Ok(
            new JsonObject { ["list"] = ListView(list), ["items"] = views.ToJsonArray(), ["cursor"] = cursor });
    }

    private IResult GetListFeed(RepoRecord list, HttpRequest request) => FeedOf(
        list.ListItems()
            .Select(item => network.FindActive(item.Subject ?? ""))
            .OfType<Account>()
            .Distinct()
            .SelectMany(account => account.Records(Collections.Post).Concat(account.Records(Collections.Repost)))
            .OrderByDescending(record => record.IndexedAt),
        request);

    private IResult GetStarterPack(RepoRecord pack, HttpRequest request) => XrpcReply.Ok(new JsonObject
    {
        ["starterPack"] = new JsonObject
        {
            ["uri"] = pack.Uri,
            ["record"] = pack.Value(),
            ["creator"] = json.Profile(pack.Author),
        },
    });

    private IResult GetFeedGenerator(RepoRecord feed, HttpRequest request) => XrpcReply.Ok(new JsonObject
    {
        ["view"] = new JsonObject { ["uri"] = feed.Uri, ["displayName"] = feed.Value()["displayName"]?.DeepClone() },
        ["isOnline"] = true,
        ["isValid"] = true,
    });

    private IResult GetFeed(RepoRecord feed, HttpRequest request) => feed.Generate is { } generate
        ? FeedOf(generate(), request)
        : XrpcReply.Error("AuthenticationRequired", "This feed needs a login", StatusCodes.Status401Unauthorized);

    private IResult FeedOf(IEnumerable<RepoRecord> records, HttpRequest request)
    {
        var (page, cursor) = Page(records, request);
        var items = page.Select(record => AuthorFeed.Item(record, json)).OfType<JsonObject>();
        return XrpcReply.Ok(new JsonObject { ["feed"] = items.ToJsonArray(), ["cursor"] = cursor });
    }
}
