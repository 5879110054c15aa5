using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>
/// Makes the entries of a member's feeds. Each feed is ranked when it is read, so what the member has blocked since
/// is gone from old entries too.
/// </summary>
internal sealed class AtomEntries(
    LinkQueries queries,
    TopLinks topLinks,
    Digests digests,
    FeedSettings settings,
    Alerts alerts,
    LinkHtml html,
    PublicUrls urls,
    TimeProvider clock)
{
    private const int TopLinkCount = 30;
    private const int AlertCount = 100;

    /// <summary>An older digest's day may have begun before the 72 hours for which shares are kept.</summary>
    private const int DigestCount = 2;

    /// <param name="source">Null for the member's network.</param>
    public async Task<List<AtomEntry>> TopLinksAsync(string member, Source? source, CancellationToken cancellation)
    {
        var request = new ListTopLinksRequest
        {
            Order = LinkOrder.Best,
            Source = source?.Id ?? "",
            IncludeComments = true,
        };
        var query = await queries.BuildAsync(request, new Reader(member), cancellation);
        var links = await topLinks.FirstPageAsync(query, TopLinkCount, cancellation);
        return links.ConvertAll(link => new AtomEntry(
            link.CanonicalUrl,
            Words.Title(link),
            link.Url,
            link.FirstSharedAt.ToDateTimeOffset(),
            html.Body(link, source)));
    }

    public async Task<List<AtomEntry>> DigestsAsync(string member, CancellationToken cancellation)
    {
        var schedule = await settings.DigestAsync(member, cancellation);

        // The older digest is made first, because the newer one leaves out its links.
        List<AtomEntry> entries = [];
        foreach (var (day, madeAt) in schedule.Latest(DigestCount, clock.GetUtcNow()).Reverse())
        {
            var digest = await digests.MakeAsync(member, day, madeAt, cancellation);
            if (digest.Sections.Count > 0)
            {
                entries.Insert(0, new AtomEntry($"{day:O}", digest.Title, urls.Origin, madeAt, html.Of(digest)));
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

        var latest = await alerts.ReadAsync(member, AlertCount, entries: null, cancellation);
        return latest.ConvertAll(met => new AtomEntry(
            met.Alert.EntryId.ToString(),
            Words.Title(met.Link),
            met.Link.Url,
            met.Alert.MetAt,
            [.. html.Body(met.Link, source: null), LinkHtml.Note(met.Why)]));
    }
}
