using Weir.QueryApi.Access;
using Weir.QueryApi.Imports.Sources;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>Answers a feed reader's request. The token in the feed's address says whose feed it is.</summary>
internal sealed class AtomEndpoint(
    Tokens tokens,
    RateLimits limits,
    AtomEntries entries,
    Subscriptions subscriptions,
    PublicUrls urls,
    TimeProvider clock)
{
    public async Task<IResult> ServeAsync(string name, string? secret, HttpContext http)
    {
        var headers = http.Response.Headers;
        headers.CacheControl = "private, no-cache";
        headers.ContentSecurityPolicy = "default-src 'none'";
        headers["Referrer-Policy"] = "no-referrer";

        try
        {
            return await ServeFeedAsync(name, secret, http);
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            return Results.Text(
                "A part of Weir is not answering. Try again.", statusCode: StatusCodes.Status503ServiceUnavailable);
        }
    }

    /// <summary>
    /// A digest waits for its links to be checked, which a feed reader must not wait for without end.
    /// </summary>
    private async Task<List<AtomEntry>> ReadInTimeAsync(AtomFeed feed, string member, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(25));
        try
        {
            return await feed.ReadAsync(entries, member, limit.Token);
        }
        catch (OperationCanceledException error) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException("The feed's links could not be checked in time.", error);
        }
    }

    private async Task<IResult> ServeFeedAsync(string name, string? secret, HttpContext http)
    {
        var token = await tokens.FindAsync(secret, TokenKind.Feed, http.RequestAborted);
        var isWithinLimit = token is null ? limits.TryTakeAnonymous(http) : limits.TryTake(http, token.BucketKey);
        if (!isWithinLimit)
        {
            return Results.StatusCode(StatusCodes.Status429TooManyRequests);
        }

        if (token is null)
        {
            return Results.Text(
                "This feed address is not valid. Make a new one in Weir's settings.",
                statusCode: StatusCodes.Status401Unauthorized);
        }

        var sources = await subscriptions.ListAsync(token.Member, http.RequestAborted);
        var feed = AtomFeed.All.Concat(sources.Select(AtomFeed.Of)).FirstOrDefault(known => known.Name == name);
        if (feed is null)
        {
            return Results.Text("You have no such feed.", statusCode: StatusCodes.Status404NotFound);
        }

        var found = await ReadInTimeAsync(feed, token.Member, http.RequestAborted);
        var xml = AtomDocument.Write(
            $"{token.Member} {feed.Name}", $"Weir: {feed.Title}", urls.Origin, found, clock.GetUtcNow());
        return Results.Text(xml, "application/atom+xml; charset=utf-8");
    }
}
