using System.Xml.Linq;
using Weir.QueryApi.Access;
using Weir.QueryApi.Links;
using Weir.QueryApi.Web;
using Weir.Shared.Ids;
using Weir.V1;
using static Weir.QueryApi.Atom.AtomDocument;

namespace Weir.QueryApi.Atom;

/// <summary>A member's feeds. Each is ranked when it is read, so what they have blocked since is gone from old entries too.</summary>
internal sealed class AtomFeeds(
    QueryDb db,
    Tokens tokens,
    TokenRateLimits limits,
    TopLinks topLinks,
    FeedSettings settings,
    AlertWatcher alerts,
    PublicUrls urls,
    TimeProvider clock)
{
    private const int TopEntries = 30;
    private const int DigestLinks = 10;
    private const int AlertEntries = 100;

    // An older digest's day may have begun before the 72 hours that shares are kept.
    private const int Digests = 2;

    public static IReadOnlyList<(string Name, string Title)> Names { get; } =
        [("top", "Top links"), ("digest", "Daily digest"), ("alerts", "Alerts")];

    public async Task<IResult> ServeAsync(string name, string? secret, HttpResponse response, CancellationToken cancellation)
    {
        (response.Headers.CacheControl, response.Headers.ContentSecurityPolicy) = ("private, no-cache", "default-src 'none'");
        response.Headers["Referrer-Policy"] = "no-referrer";
        if (Names.FirstOrDefault(feed => feed.Name == name).Title is not { } title)
        {
            return Results.NotFound();
        }

        try
        {
            var token = await tokens.FindAsync(secret, TokenKind.Feed, cancellation);
            if (token is null || !limits.TryTake(token))
            {
                return token is null
                    ? Results.Text(
                        "This feed address is not valid. Make a new one in Weir's settings.", statusCode: StatusCodes.Status401Unauthorized)
                    : Results.StatusCode(StatusCodes.Status429TooManyRequests);
            }

            var entries = await (name == "top" ? TopAsync(token.Member, cancellation)
                : name == "digest" ? DigestAsync(token.Member, cancellation)
                : AlertsAsync(token.Member, cancellation));
            return Results.Text(
                Write($"{token.Member} {name}", $"Weir: {title}", urls.Origin, entries, clock.GetUtcNow()),
                "application/atom+xml; charset=utf-8");
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            return Results.Text("A part of Weir is not answering. Try again.", statusCode: StatusCodes.Status503ServiceUnavailable);
        }
    }

    private async Task<List<AtomEntry>> TopAsync(string member, CancellationToken cancellation) =>
        [.. (await topLinks.FirstAsync(new() { PageSize = TopEntries }, new(member), query => query, cancellation))
            .Select(link => Entry(link, link.FirstSharedAt.ToDateTimeOffset(), Words.Shares(link)))];

    private async Task<List<AtomEntry>> DigestAsync(string member, CancellationToken cancellation)
    {
        List<AtomEntry> entries = [];
        foreach (var (day, at) in (await settings.DigestAsync(member, cancellation)).Latest(Digests, clock.GetUtcNow()))
        {
            var links = await topLinks.FirstAsync(
                new() { PageSize = DigestLinks }, new(member), query => query with { Since = at.AddDays(-1), Until = at }, cancellation);
            var list = Element("ol", links.Select(link =>
                Element(
                    "li",
                    Element("a", new XAttribute("href", link.Url), Words.Title(link)),
                    Element("br"),
                    $"{link.Site} · {Words.Shares(link)}")));
            entries.AddRange(links.Count == 0 ? [] : [new($"{day:O}", $"Top links for {day:dddd, d MMMM}", urls.Origin, at, [list])]);
        }

        return entries;
    }

    private async Task<List<AtomEntry>> AlertsAsync(string member, CancellationToken cancellation)
    {
        await alerts.CheckAsync(member, cancellation);
        var met = await db.Alerts.AsNoTracking()
            .Where(alert => alert.Member == member)
            .OrderByDescending(alert => alert.MetAt)
            .Take(AlertEntries)
            .ToDictionaryAsync(alert => alert.LinkId, cancellation);
        var links = await topLinks.FirstAsync(
            new() { PageSize = AlertEntries },
            new(member),
            query => query with { Since = DateTimeOffset.UnixEpoch, Candidates = met.Keys.ToHashSet() },
            cancellation);
        return
        [
            .. from link in links
               let alert = met[NameId.Of(link.CanonicalUrl)]
               orderby alert.MetAt descending
               select Entry(link, alert.MetAt, $"{Words.Shares(link)}. It met your rule: {alert.Rule}") with { Key = $"{alert.EntryId}" },
        ];
    }

    private static AtomEntry Entry(Link link, DateTimeOffset updated, string why) =>
        new(
            link.CanonicalUrl,
            Words.Title(link),
            link.Url,
            updated,
            [Element("p", link.Description), Element("p", $"{link.Site} · {why}")]);
}
