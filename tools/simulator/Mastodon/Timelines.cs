using System.Globalization;
using Microsoft.AspNetCore.Http.Extensions;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// Serves Mastodon's timelines, with its paging parameters and its <c>Link</c> and rate-limit
/// headers.
/// </summary>
internal static class Timelines
{
    private const int DefaultLimit = 20;
    private const int MaxLimit = 40;

    public static void MapTimelines(this RouteGroupBuilder api, MastodonServer server)
    {
        api.MapGet(
            "/v1/timelines/{timeline:regex(^(home|list|direct|public|tag)$)}/{argument?}",
            (string timeline, string? argument, HttpRequest request) =>
                GetTimeline(server, timeline, argument, request));
        api.MapGet("/v1/accounts/{id}/statuses", (string id, HttpRequest request) =>
            GetAccountStatuses(server, id, request));
    }

    private static IResult GetTimeline(MastodonServer server, string timeline, string? argument, HttpRequest request)
    {
        var reader = server.GrantOf(request)?.User;
        var isPublic = timeline is "public" or "tag";
        if (reader is null && !isPublic)
        {
            return MastodonReply.Unauthorized;
        }

        var statuses = server.FindStatuses(status => status.IsOn(timeline, reader, argument));
        var isRegenerating = timeline == "home" && reader is { Regenerating: true };
        var statusCode = isRegenerating ? StatusCodes.Status206PartialContent : StatusCodes.Status200OK;
        return ReplyWithPage(request, reader, statuses, statusCode);
    }

    private static MastodonReply GetAccountStatuses(MastodonServer server, string accountId, HttpRequest request)
    {
        var statuses = server.FindStatuses(status => status.Author.Id == accountId);
        return ReplyWithPage(request, server.GrantOf(request)?.User, statuses, StatusCodes.Status200OK);
    }

    private static MastodonReply ReplyWithPage(
        HttpRequest request, MastodonUser? reader, List<Status> oldestFirst, int statusCode)
    {
        var page = SelectPage(request, oldestFirst);
        var headers = request.HttpContext.Response.Headers;
        headers["X-RateLimit-Limit"] = "300";
        headers["X-RateLimit-Remaining"] = (reader?.RateLimitRemaining ?? 299).ToString(CultureInfo.InvariantCulture);
        headers["X-RateLimit-Reset"] = Atproto.Datetime(DateTimeOffset.UtcNow.AddMinutes(5));
        if (page.Count > 0)
        {
            var older = PageUrl(request, "max_id", page[^1].Id);
            var newer = PageUrl(request, "min_id", page[0].Id);
            headers.Link = $"<{older}>; rel=\"next\", <{newer}>; rel=\"prev\"";
        }

        return new MastodonReply(page.Select(status => MastodonJson.Status(status, reader)).ToJsonArray(), statusCode);
    }

    /// <summary>
    /// Returns a page, newest first. The bounds are exclusive and can be combined.
    /// <c>min_id</c> gives the statuses just above it, while <c>since_id</c> gives the newest
    /// ones above it.
    /// </summary>
    private static List<Status> SelectPage(HttpRequest request, List<Status> oldestFirst)
    {
        var limit = (int)Math.Clamp(NumberIn(request, "limit") ?? DefaultLimit, 1, MaxLimit);
        var minId = NumberIn(request, "min_id");
        var lowerBound = minId ?? NumberIn(request, "since_id") ?? 0;
        var upperBound = NumberIn(request, "max_id") ?? long.MaxValue;

        var inRange = oldestFirst.Where(status => IdOf(status) > lowerBound && IdOf(status) < upperBound);
        var page = minId is null ? inRange.TakeLast(limit) : inRange.Take(limit);
        return page.Reverse().ToList();
    }

    private static long IdOf(Status status) => long.Parse(status.Id, CultureInfo.InvariantCulture);

    private static long? NumberIn(HttpRequest request, string name) =>
        long.TryParse(request.Query[name], CultureInfo.InvariantCulture, out var number) ? number : null;

    private static string PageUrl(HttpRequest request, string bound, string id)
    {
        var query = new QueryBuilder(request.Query.Where(parameter => parameter.Key is "limit" or "local"));
        query.Add(bound, id);
        return UriHelper.BuildAbsolute(request.Scheme, request.Host, path: request.Path, query: query.ToQueryString());
    }
}
