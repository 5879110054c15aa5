using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;

namespace Weir.QueryApi.Atom;

/// <summary>When a member's daily digest is made.</summary>
/// <param name="TimeZone">An IANA name.</param>
[PrimaryKey(nameof(Member))]
public sealed record DigestSchedule(string Member, int Hour, string TimeZone)
{
    public DateTimeOffset SetAt { get; init; }

    /// <summary>The digests made by <paramref name="now"/>, newest first. An hour that summer time skips falls on the next.</summary>
    public IEnumerable<(DateOnly Day, DateTimeOffset At)> Latest(int count, DateTimeOffset now)
    {
        var zone = TimeZoneInfo.TryFindSystemTimeZoneById(TimeZone, out var found) ? found : TimeZoneInfo.Utc;
        var today = DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(now, zone).DateTime);
        return (from daysAgo in Enumerable.Range(0, count + 1)
                let local = today.AddDays(-daysAgo).ToDateTime(new TimeOnly(Hour, 0))
                let at = new DateTimeOffset(local, zone.GetUtcOffset(local)).ToUniversalTime()
                where at <= now
                select (DateOnly.FromDateTime(local), at)).Take(count);
    }
}

/// <summary>A link meets the rule when all of its conditions hold, in the member's network, over a day.</summary>
[Index(nameof(Member))]
public sealed record AlertRule(int Id, string Member, int MinShares, string Domain, string Words, DateTimeOffset AddedAt)
{
    public string Describe() => $"{MinShares}+ sharers{(Domain == "" ? "" : $" on {Domain}")}{(Words == "" ? "" : $", with “{Words}”")}";
}

/// <summary>A link met one of a member's rules. It is in their alerts once, however many it meets later.</summary>
/// <param name="EntryId">The link's id at the time. It names the entry even after the link is merged into another.</param>
/// <param name="RuleAddedAt">Tells which membership it belongs to. A rule can still be met just after its member's removal.</param>
[PrimaryKey(nameof(Member), nameof(LinkId))]
[Index(nameof(LinkId))]
internal sealed record Alert(string Member, long LinkId, long EntryId, DateTimeOffset MetAt, string Rule, DateTimeOffset RuleAddedAt);

internal sealed class FeedSettings(QueryDb db, TimeProvider clock)
{
    private const int MaxRules = 20;
    private const int MaxWordsBytes = 500;

    public async Task<DigestSchedule> DigestAsync(string member, CancellationToken cancellation) =>
        await db.DigestSchedules.AsNoTracking().FirstOrDefaultAsync(digest => digest.Member == member, cancellation)
            ?? new(member, 7, "UTC");

    public async Task SetDigestAsync(string member, int hour, string typedZone, CancellationToken cancellation)
    {
        var name = typedZone.Trim().Replace(' ', '_');
        var zone = TimeZoneInfo.GetSystemTimeZones(skipSorting: true)
            .FirstOrDefault(known => known.Id.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? (TimeZoneInfo.TryFindSystemTimeZoneById(name, out var alias) ? alias : null)
            ?? throw RpcErrors.Invalid("time zone", $"{OutsideText.Quote(typedZone)} is not a time zone such as Europe/Berlin.");
        await db.ExecuteAsync(
            $"""
            INSERT INTO digest_schedules (member, hour, time_zone, set_at)
            VALUES ({member}, {Fields.Between(hour, 0, 23, "hour")}, {zone.Id}, {clock.GetUtcNow()})
            ON CONFLICT (member) DO UPDATE SET hour = excluded.hour, time_zone = excluded.time_zone, set_at = excluded.set_at
            """,
            cancellation);
    }

    public Task<List<AlertRule>> RulesAsync(string member, CancellationToken cancellation) =>
        db.AlertRules.AsNoTracking().Where(rule => rule.Member == member).OrderBy(rule => rule.Id).ToListAsync(cancellation);

    public async Task AddRuleAsync(string member, int minShares, string domain, string words, CancellationToken cancellation)
    {
        if (await db.AlertRules.CountAsync(rule => rule.Member == member, cancellation) >= MaxRules)
        {
            throw RpcErrors.Invalid("alerts", $"A member can have {MaxRules}. Remove one first.");
        }

        var site = domain.Trim() == ""
            ? ""
            : LinkIdentity.SiteOf(domain) ?? throw RpcErrors.Invalid("site", $"{OutsideText.Quote(domain)} is not a domain.");
        var least = Fields.Between(minShares, 1, 100_000, "sharers");
        db.AlertRules.Add(new(0, member, least, site, Fields.Text(words.Trim(), "words", MaxWordsBytes), clock.GetUtcNow()));
        await db.SaveChangesAsync(cancellation);
    }

    public Task RemoveRuleAsync(string member, int id, CancellationToken cancellation) =>
        db.AlertRules.Where(rule => rule.Member == member && rule.Id == id).ExecuteDeleteAsync(cancellation);

    /// <summary>What was set after <paramref name="upTo"/> stays: the member has joined again.</summary>
    public Task ForgetAsync(string member, DateTimeOffset upTo, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        DELETE FROM digest_schedules WHERE member = {member} AND set_at <= {upTo};
        DELETE FROM alert_rules WHERE member = {member} AND added_at <= {upTo};
        DELETE FROM alerts WHERE member = {member} AND rule_added_at <= {upTo}
        """,
        cancellation);
}
