using Weir.QueryApi.Links;
using Weir.Shared.Ids;
using Weir.Shared.Retention;
using Weir.V1;

namespace Weir.QueryApi.Atom;

/// <summary>
/// Notes the links that meet members' rules, every minute and when their alerts are read, so that none passes unseen between reads.
/// </summary>
internal sealed class AlertWatcher(QueryDb db, FeedSettings settings, TopLinks topLinks, TimeProvider clock) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        foreach (var member in await db.AlertRules.Select(rule => rule.Member).Distinct().ToListAsync(cancellation))
        {
            await CheckAsync(member, cancellation);
        }

        return false;
    }

    public async Task CheckAsync(string member, CancellationToken cancellation)
    {
        foreach (var rule in await settings.RulesAsync(member, cancellation))
        {
            // A link comes to meet a rule by being shared, so the latest shared are the ones to look at. Unlike a
            // search, a rule obeys mutes.
            var request = new ListTopLinksRequest
            {
                MinShares = rule.MinShares,
                Domain = rule.Domain,
                Query = rule.Words,
                Order = LinkOrder.Newest,
                PageSize = 100,
            };
            var links = await topLinks.FirstAsync(
                request, new(member), query => query with { Audience = query.Audience with { ApplyMutes = true } }, cancellation);
            await db.ExecuteAsync(
                $"""
                INSERT INTO alerts (member, link_id, entry_id, met_at, rule, rule_added_at)
                SELECT {member}, id, id, {clock.GetUtcNow()}, {rule.Describe()}, {rule.AddedAt}
                FROM unnest({links.Column(link => NameId.Of(link.CanonicalUrl))}) AS id ON CONFLICT DO NOTHING
                """,
                cancellation);
        }
    }
}

internal sealed class AlertExpiry : IExpiry
{
    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync("alerts", $"NOT EXISTS (SELECT FROM links WHERE id = alerts.link_id)", cancellation);
}
