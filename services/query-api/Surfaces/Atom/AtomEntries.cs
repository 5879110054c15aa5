using System.Xml.Linq;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.V1;
using static Weir.QueryApi.Surfaces.Atom.AtomDocument;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>
/// Makes the entries of a member's feeds. Each feed is ranked when it is read, so what the member has blocked since
/// is gone from old entries too.
/// </summary>
internal sealed class AtomEntries(
    LinkQueries queries,
    TopLinks topLinks,
    CheckedLinks checkedLinks,
    FeedSettings settings,
    Alerts alerts,
    PublicUrls urls,
    TimeProvider clock)
{
    private const int TopLinkCount = 30;
    private const int LinksPerDigest = 10;
    private const int AlertCount = 100;

    /// <summary>An older digest's day may have begun before the 72 hours for which shares are kept.</summary>
    private const int DigestCount = 2;

    public async Task<List<AtomEntry>> TopLinksAsync(string member, CancellationToken cancellation)
    {
        var links = await topLinks.FirstPageAsync(
            await DefaultQueryAsync(member, cancellation), TopLinkCount, cancellation);
        return links.ConvertAll(link => ToEntry(link, link.FirstSharedAt.ToDateTimeOffset(), Words.Shares(link)));
    }

    public async Task<List<AtomEntry>> DigestsAsync(string member, CancellationToken cancellation)
    {
        var schedule = await settings.DigestAsync(member, cancellation);

        List<AtomEntry> entries = [];
        foreach (var (day, madeAt) in schedule.Latest(DigestCount, clock.GetUtcNow()))
        {
            var links = await checkedLinks.FirstPageAsync(
                async () =>
                    await DefaultQueryAsync(member, cancellation) with { Since = madeAt.AddDays(-1), Until = madeAt },
                LinksPerDigest,
                cancellation);
            if (links.Count > 0)
            {
                var list = Element("ol", links.Select(ToListItem));
                entries.Add(
                    new AtomEntry($"{day:O}", $"Top links for {day:dddd, d MMMM}", urls.Origin, madeAt, [list]));
            }
        }

        return entries;
    }

    public async Task<List<AtomEntry>> AlertsAsync(string member, CancellationToken cancellation)
    {
        try
        {
            await alerts.CheckRulesAsync(member, cancellation);
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.Unavailable)
        {
            // New alerts wait until their links can be checked. The earlier ones are still worth serving.
        }

        var latest = await alerts.LatestAsync(member, AlertCount, cancellation);

        var query = await DefaultQueryAsync(member, cancellation) with
        {
            Order = LinkOrder.Score,
            Since = DateTimeOffset.UnixEpoch,
            Candidates = latest.Keys.ToHashSet(),
        };

        List<AtomEntry> entries = [];
        foreach (var link in await topLinks.FirstPageAsync(query, AlertCount, cancellation))
        {
            var alert = latest[LinkId.OfCanonicalUrl(link.CanonicalUrl)];
            var entry = ToEntry(link, alert.MetAt, $"{Words.Shares(link)}. It met your rule: {alert.Rule}");
            entries.Add(entry with { Key = alert.EntryId.ToString() });
        }

        return [.. entries.OrderByDescending(entry => entry.Updated)];
    }

    private static AtomEntry ToEntry(Link link, DateTimeOffset updated, string why) => new(
        link.CanonicalUrl,
        Words.Title(link),
        link.Url,
        updated,
        [Element("p", link.Description), Element("p", $"{link.Site} · {why}")]);

    private static XElement ToListItem(Link link) => Element(
        "li",
        Element("a", new XAttribute("href", link.Url), Words.Title(link)),
        Element("br"),
        $"{link.Site} · {Words.Shares(link)}");

    /// <summary>The member's network over the last day.</summary>
    private Task<LinkQuery> DefaultQueryAsync(string member, CancellationToken cancellation) =>
        queries.BuildAsync(new ListTopLinksRequest { Order = LinkOrder.Best }, new Reader(member), cancellation);
}
