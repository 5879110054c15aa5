using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>Notes the links that meet members' rules, and reads them back.</summary>
internal sealed class Alerts(
    QueryDb db,
    FeedSettings settings,
    LinkQueries queries,
    TopLinks topLinks,
    CheckedLinks checkedLinks,
    TimeProvider clock)
{
    private const int LinksCheckedPerRule = 100;

    public async Task CheckRulesAsync(string member, CancellationToken cancellation)
    {
        var rules = await settings.RulesAsync(member, cancellation);
        var alerted = rules.Count == 0 ? [] : await AlertedLinksAsync(member, cancellation);
        foreach (var rule in rules)
        {
            var links = await checkedLinks.FirstPageAsync(
                () => BuildQueryAsync(rule, cancellation), LinksCheckedPerRule, cancellation, IsNew);
            await AddAsync(rule, links, cancellation);
            alerted.UnionWith(links.Select(IdOf));
        }

        // A story is alerted to once, under whichever of its links led it then.
        bool IsNew(Link link) => !link.AlsoAt.Append(link).Select(IdOf).Any(alerted.Contains);
    }

    /// <summary>Returns the member's latest alerts whose links they may still see, the newest first.</summary>
    /// <param name="entries">If this is set, only the alerts with these entry ids.</param>
    public async Task<List<MetAlert>> ReadAsync(
        string member, int count, LinkId[]? entries, CancellationToken cancellation)
    {
        var latest = await (
                from alert in db.Alerts.AsNoTracking()
                join link in db.Links on alert.LinkId equals link.Id
                where alert.Member == member && (entries == null || entries.Contains(alert.EntryId))
                orderby alert.MetAt descending
                select new { Alert = alert, link.MergedInto })
            .Take(count)
            .ToListAsync(cancellation);

        // If two links that each had an alert have been merged, the first alert stands.
        var byLink = latest
            .OrderBy(row => row.Alert.MetAt)
            .DistinctBy(row => row.MergedInto ?? row.Alert.LinkId)
            .ToDictionary(row => row.MergedInto ?? row.Alert.LinkId, row => row.Alert);
        var request = new ListTopLinksRequest { IncludeComments = true };
        var query = await queries.BuildAsync(request, new Reader(member), cancellation) with
        {
            Since = DateTimeOffset.UnixEpoch,
            Candidates = byLink.Keys.ToHashSet(),
        };
        var links = await topLinks.FirstPageAsync(query, count, cancellation);
        return links
            .Select(link => new MetAlert(byLink[IdOf(link)], link))
            .OrderByDescending(met => met.Alert.MetAt)
            .ToList();
    }

    /// <summary>
    /// Moves alerts to the links that theirs were merged into, so that they outlive the merged links' rows.
    /// </summary>
    public Task FollowMergesAsync(CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        INSERT INTO alerts (member, link_id, entry_id, met_at, rule, rule_added_at)
        SELECT member, link.merged_into, entry_id, met_at, rule, rule_added_at
        FROM alerts alert JOIN links link ON link.id = alert.link_id
        WHERE link.merged_into IS NOT NULL
        ORDER BY met_at
        ON CONFLICT DO NOTHING;
        DELETE FROM alerts alert USING links link, alerts moved
        WHERE link.id = alert.link_id AND moved.member = alert.member AND moved.link_id = link.merged_into
        """,
        cancellation);

    private static LinkId IdOf(Link link) => LinkId.OfCanonicalUrl(link.CanonicalUrl);

    private async Task<LinkQuery> BuildQueryAsync(AlertRule rule, CancellationToken cancellation)
    {
        // A link comes to meet a rule by being shared, so the ones that were shared last are those to look at.
        var request = new ListTopLinksRequest
        {
            MinShares = rule.MinShares,
            Domain = rule.Domain,
            Query = rule.Words,
            Order = LinkOrder.NewestStories,
        };

        // A rule with words is not a search, because the member did not ask just now. So mutes apply.
        var query = await queries.BuildAsync(request, new Reader(rule.Member), cancellation, Surface.Ranking);
        return query with { NeedsIndependentSharers = true };
    }

    /// <summary>Returns the links that the member has had an alert for, each under the id that it has now.</summary>
    private async Task<HashSet<LinkId>> AlertedLinksAsync(string member, CancellationToken cancellation) =>
    [
        .. await db.QueryAsync<LinkId>(
            $"""
            SELECT coalesce(link.merged_into, link.id) FROM alerts alert JOIN links link ON link.id = alert.link_id
            WHERE alert.member = {member}
            """,
            cancellation),
    ];

    private async Task AddAsync(AlertRule rule, List<Link> links, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var rows = BulkRows.Of(links
            .Select(IdOf)
            .Select(id => new Alert(rule.Member, id, EntryId: id, now, rule.Describe(), rule.AddedAt)));
        await db.ExecuteAsync(
            $"INSERT INTO alerts ({rows.Columns}) SELECT * FROM {rows} AS incoming ON CONFLICT DO NOTHING",
            cancellation);
    }
}
