using Weir.QueryApi.Ranking.Links;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>Stores what a member has chosen for their feeds: the time of the digest, and their alert rules.</summary>
internal sealed class FeedSettings(QueryDb db, TimeProvider clock)
{
    private const int MaxRules = 20;
    private const int MaxMinShares = 100_000;

    public async Task<DigestSchedule> DigestAsync(string member, CancellationToken cancellation) =>
        await db.DigestSchedules.AsNoTracking().FirstOrDefaultAsync(digest => digest.Member == member, cancellation)
        ?? DigestSchedule.DefaultFor(member);

    public async Task SetDigestAsync(string member, int hour, string typedZone, CancellationToken cancellation)
    {
        var zone = FindTimeZone(typedZone)
            ?? throw RpcErrors.Invalid(
                "time zone", $"{OutsideText.Quote(typedZone)} is not a time zone such as Europe/Berlin.");
        await db.ExecuteAsync(
            $"""
            INSERT INTO digest_schedules (member, hour, time_zone, set_at)
            VALUES ({member}, {Fields.Between(hour, 0, 23, "hour")}, {zone.Id}, {clock.GetUtcNow()})
            ON CONFLICT (member) DO UPDATE
            SET hour = excluded.hour, time_zone = excluded.time_zone, set_at = excluded.set_at
            """,
            cancellation);
    }

    public Task<List<AlertRule>> RulesAsync(string member, CancellationToken cancellation) =>
        db.AlertRules.AsNoTracking()
            .Where(rule => rule.Member == member)
            .OrderBy(rule => rule.Id)
            .ToListAsync(cancellation);

    public Task AddRuleAsync(string member, int minShares, string domain, string words, CancellationToken cancellation)
    {
        var rule = new AlertRule(
            Id: 0,
            member,
            Fields.Between(minShares, 1, MaxMinShares, "sharers"),
            SiteOf(domain),
            Fields.Text(words.Trim(), "words", LinkQueries.MaxSearchBytes),
            clock.GetUtcNow());

        return db.InTransactionAsync(
            async transaction =>
            {
                // Every rule costs a ranking each minute, so requests sent side by side must not get past the cap.
                await transaction.LockAsync($"alert rules of {member}", cancellation);
                var others = await RulesAsync(member, cancellation);
                if (others.Exists(rule.IsSameAs))
                {
                    throw RpcErrors.Invalid("alerts", "You have that alert already.");
                }

                if (others.Count >= MaxRules)
                {
                    throw RpcErrors.Invalid("alerts", $"A member can have {MaxRules} alerts. Remove one first.");
                }

                db.AlertRules.Add(rule);
            },
            cancellation);
    }

    public Task RemoveRuleAsync(string member, int id, CancellationToken cancellation) =>
        db.AlertRules.Where(rule => rule.Member == member && rule.Id == id).ExecuteDeleteAsync(cancellation);

    /// <summary>
    /// Deletes what the member set up to a time. Anything later belongs to a new membership, and stays.
    /// </summary>
    public Task ForgetAsync(string member, DateTimeOffset upTo, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        DELETE FROM digest_schedules WHERE member = {member} AND set_at <= {upTo};
        DELETE FROM digested_links WHERE member = {member} AND noted_at <= {upTo};
        DELETE FROM alert_rules WHERE member = {member} AND added_at <= {upTo};
        DELETE FROM alerts WHERE member = {member} AND rule_added_at <= {upTo}
        """,
        cancellation);

    /// <summary>
    /// Finds a time zone as people type it: in any case, with spaces for underscores, or by an alias.
    /// </summary>
    private static TimeZoneInfo? FindTimeZone(string typed)
    {
        var name = typed.Trim().Replace(' ', '_');
        var listed = TimeZoneInfo.GetSystemTimeZones(skipSorting: true)
            .FirstOrDefault(zone => zone.Id.Equals(name, StringComparison.OrdinalIgnoreCase));
        return listed ?? (TimeZoneInfo.TryFindSystemTimeZoneById(name, out var alias) ? alias : null);
    }

    private static string SiteOf(string typed)
    {
        if (string.IsNullOrWhiteSpace(typed))
        {
            return "";
        }

        return LinkIdentity.SiteOf(typed)
            ?? throw RpcErrors.Invalid("site", $"{OutsideText.Quote(typed)} is not a domain.");
    }
}
