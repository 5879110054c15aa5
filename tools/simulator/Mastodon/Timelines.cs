using System.Globalization;
using Microsoft.AspNetCore.Http.Extensions;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

internal static class Timelines
{
    private const int DefaultLimit = 20;
    private const int MaxLimit = 40;

    public static void MapTimelines(this RouteGroupBuilder api, MastodonServer server)
    {
        api.MapGet("/v1/timelines/{timeline:regex(^(home|list|direct|public|tag)$)}/{argument?}", Timeline);
        api.MapGet("/v1/accounts/{id}/statuses", (string id, HttpRequest request) =>
            Page(request, server.GrantOf(request)?.User, server.Statuses(status => status.Author.Id == id), 200));

        IResult Timeline(string timeline, string? argument, HttpRequest request)
        {
            var reader = server.GrantOf(request)?.User;
            var status = timeline == "home" && reader is { Regenerating: true } ? 206 : 200;
            return reader is null && timeline is not ("public" or "tag")
                ? MastodonReply.Unauthorized
                : Page(request, reader, server.Statuses(entry => entry.IsOn(timeline, reader, argument)), status);
        }
    }

    /// <summary>Bounds are exclusive and combine. <c>min_id</c> gives the page right above it, and <c>since_id</c> the newest.</summary>
    private static MastodonReply Page(HttpRequest request, MastodonUser? reader, List<Status> oldestFirst, int status)
    {
        var limit = (int)Math.Clamp(Number("limit") ?? DefaultLimit, 1, MaxLimit);
        var (above, below) = (Number("min_id") ?? Number("since_id") ?? 0, Number("max_id") ?? long.MaxValue);
        var within = oldestFirst.Where(entry => long.Parse(entry.Id, CultureInfo.InvariantCulture) is var id && id > above && id < below);
        var page = (Number("min_id") is null ? within.TakeLast(limit) : within.Take(limit)).Reverse().ToList();

        var headers = request.HttpContext.Response.Headers;
        headers["X-RateLimit-Limit"] = "300";
        headers["X-RateLimit-Remaining"] = (reader?.RateLimitRemaining ?? 299).ToString(CultureInfo.InvariantCulture);
        headers["X-RateLimit-Reset"] = Atproto.Datetime(DateTimeOffset.UtcNow.AddMinutes(5));
        headers.Link = page.Count == 0 ? default : $"<{Url("max_id", page[^1])}>; rel=\"next\", <{Url("min_id", page[0])}>; rel=\"prev\"";
        return new MastodonReply(page.Select(entry => Entities.Status(entry, reader)).ToJsonArray(), status);

        long? Number(string name) => long.TryParse(request.Query[name], CultureInfo.InvariantCulture, out var number) ? number : null;

        string Url(string bound, Status edge)
        {
            var query = new QueryBuilder(request.Query.Where(parameter => parameter.Key is "limit" or "local")) { { bound, edge.Id } };
            return UriHelper.BuildAbsolute(request.Scheme, request.Host, path: request.Path, query: query.ToQueryString());
        }
    }
}
