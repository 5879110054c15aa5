using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>
/// Makes the daily digest, for the Atom feed and for mail. It is ranked each time, so that it obeys the member's
/// exclusions of that moment.
/// </summary>
internal sealed class Digests(
    QueryDb db, LinkQueries queries, CheckedLinks checkedLinks, Subscriptions subscriptions, TimeProvider clock)
{
    private const int NetworkLinks = 10;
    private const int LinksPerSource = 5;

    /// <param name="madeAt">The end of the 24 hours that it covers.</param>
    public async Task<Digest> MakeAsync(
        string member, DateOnly day, DateTimeOffset madeAt, CancellationToken cancellation)
    {
        var given = await GivenOnAsync(member, day.AddDays(-1), cancellation);
        List<DigestSection> sections = [];
        List<LinkId> added = [];
        foreach (var source in (await subscriptions.ListAsync(member, cancellation)).Prepend<Source?>(null))
        {
            var links = await checkedLinks.FirstPageAsync(
                () => BuildQueryAsync(source), source is null ? NetworkLinks : LinksPerSource, cancellation);
            if (links.Count > 0)
            {
                sections.Add(new DigestSection(source, links));
                added.AddRange(links
                    .SelectMany(link => link.AlsoAt.Append(link))
                    .Select(link => LinkId.OfCanonicalUrl(link.CanonicalUrl)));
                given.UnionWith(added);
            }
        }

        var rows = BulkRows.Of(added.Distinct().Select(link => new DigestedLink(member, day, link, clock.GetUtcNow())));
        await db.ExecuteAsync(
            $"INSERT INTO digested_links ({rows.Columns}) SELECT * FROM {rows} AS incoming ON CONFLICT DO NOTHING",
            cancellation);
        return new Digest(day, madeAt, sections);

        async Task<LinkQuery> BuildQueryAsync(Source? source)
        {
            var request = new ListTopLinksRequest
            {
                Order = LinkOrder.Best,
                Source = source?.Id ?? "",
                IncludeComments = true,
            };
            return await queries.BuildAsync(request, new Reader(member), cancellation) with
            {
                Since = madeAt.AddDays(-1),
                Until = madeAt,
                Filter = row => !row.AlsoAt.Append(row.Link).Any(link => given.Contains(link.Id)),
            };
        }
    }

    /// <summary>Returns the links of a day's digest, each under the id that it has now.</summary>
    private async Task<HashSet<LinkId>> GivenOnAsync(string member, DateOnly day, CancellationToken cancellation) =>
    [
        .. await (
                from given in db.DigestedLinks
                join link in db.Links on given.LinkId equals link.Id
                where given.Member == member && given.Day == day
                select link.MergedInto ?? link.Id)
            .ToListAsync(cancellation),
    ];
}
