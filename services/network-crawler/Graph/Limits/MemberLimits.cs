using System.Text;
using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Limits;

/// <summary>
/// Enforces <see cref="MemberLimitOptions"/>. Each check runs in the transaction of the write and throws
/// RESOURCE_EXHAUSTED, so a refused call stores nothing and uses none of the allowance.
/// </summary>
internal sealed class MemberLimits(CrawlerDb db, IOptions<MemberLimitOptions> options, TimeProvider clock)
{
    private readonly MemberLimitOptions _limits = options.Value;

    /// <summary>Checks a member's edges after a write. Only the limits that the write counts towards apply.</summary>
    /// <param name="added">Those of <paramref name="written"/> that did not exist before.</param>
    public async Task CheckEdgesAsync(
        LockedAccounts locked,
        AccountId member,
        IReadOnlyList<EdgeWrite> written,
        IReadOnlyList<EdgeWrite> added,
        CancellationToken cancellation)
    {
        if (written.Any(IsBlock))
        {
            var blocks = await MeasureAsync(member, $"kind = {RelationshipKind.Blocked}", cancellation);
            if (added.Any(IsBlock))
            {
                Require(blocks.Count, _limits.Blocks, "blocks", nameof(_limits.Blocks));
            }

            Require(blocks.Bytes, _limits.EdgeBytes, "bytes of blocks", nameof(_limits.EdgeBytes));
        }

        if (written.All(IsBlock))
        {
            return;
        }

        var edges = await MeasureAsync(member, $"kind <> {RelationshipKind.Blocked}", cancellation);
        Require(edges.Bytes, _limits.EdgeBytes, "bytes of edges", nameof(_limits.EdgeBytes));
        if (!added.All(IsBlock))
        {
            Require(edges.Count, _limits.Edges, "edges", nameof(_limits.Edges));
        }

        if (added.Any(write => EdgeKinds.TextMutes.Contains(write.Key.Kind)))
        {
            var setting = nameof(_limits.MutedPhrasesAndDomains);
            Require(edges.TextMutes, _limits.MutedPhrasesAndDomains, "muted phrases and domains", setting);
        }

        var follows = added.Count(write => write.Key.Kind is RelationshipKind.Follows or RelationshipKind.Subscribed);
        if (follows > 0)
        {
            var today = await AddAsync(NoUsage(member) with { Follows = follows }, cancellation);
            Require(today.Follows, _limits.FollowsPerDay, "new follows a day", nameof(_limits.FollowsPerDay));
        }
    }

    /// <summary>Counts signals against the day's limits. Block signals count as blocks instead.</summary>
    public async Task ChargeSignalsAsync(
        Transaction transaction, AccountId member, IEnumerable<Signal> signals, CancellationToken cancellation)
    {
        var charged = signals.Where(signal => signal.Kind != SignalKind.Block).ToList();
        if (charged.Count == 0)
        {
            return;
        }

        var bytes = charged.Sum(signal => (long)Encoding.UTF8.GetByteCount(signal.Item + signal.Creator));
        var usage = NoUsage(member) with { Signals = charged.Count, SignalBytes = bytes };
        var today = await AddAsync(usage, cancellation);
        Require(today.Signals, _limits.SignalsPerDay, "signals a day", nameof(_limits.SignalsPerDay));
        Require(
            today.SignalBytes, _limits.SignalBytesPerDay, "bytes of signals a day", nameof(_limits.SignalBytesPerDay));
    }

    public async Task ChargeRefreshAsync(Transaction transaction, AccountId member, CancellationToken cancellation)
    {
        var today = await AddAsync(NoUsage(member) with { Refreshes = 1 }, cancellation);
        Require(today.Refreshes, _limits.RefreshesPerDay, "refreshes a day", nameof(_limits.RefreshesPerDay));
    }

    private static bool IsBlock(EdgeWrite write) => write.Key.Kind == RelationshipKind.Blocked;

    private static void Require(long used, int limit, string what, string setting)
    {
        if (used > limit)
        {
            throw RpcErrors.Of(
                StatusCode.ResourceExhausted,
                $"A member is limited to {limit} {what}. The setting is {MemberLimitOptions.Section}:{setting}.");
        }
    }

    private DailyUsage NoUsage(AccountId member)
    {
        var today = new DateTimeOffset(clock.GetUtcNow().UtcDateTime.Date);
        return new DailyUsage(member, today, Follows: 0, Signals: 0, SignalBytes: 0, Refreshes: 0);
    }

    /// <summary>Adds to the day's usage, and returns the new totals.</summary>
    private async Task<DailyUsage> AddAsync(DailyUsage usage, CancellationToken cancellation)
    {
        var row = BulkRows.Of([usage]);
        var totals = await db.QueryByIndexAsync<DailyUsage>(
            $"""
            INSERT INTO daily_usages AS u ({row.Columns}) SELECT * FROM {row} AS incoming
            ON CONFLICT (member_id, day) DO UPDATE SET
                follows = u.follows + excluded.follows, signals = u.signals + excluded.signals,
                signal_bytes = u.signal_bytes + excluded.signal_bytes, refreshes = u.refreshes + excluded.refreshes
            RETURNING *
            """,
            cancellation);
        return totals.Single();
    }

    private Task<StoredEdges> MeasureAsync(AccountId member, FormattableString kinds, CancellationToken cancellation) =>
        db.QuerySingleAsync<StoredEdges>(
            $"""
            SELECT count(*) AS count,
                coalesce(sum(octet_length(to_name) + coalesce(octet_length(metadata), 0)), 0) AS bytes,
                count(*) FILTER (WHERE kind = ANY({EdgeKinds.TextMutes})) AS text_mutes
            FROM edges WHERE from_id = {member} AND {kinds} AND origins & {EdgeOrigins.Api} <> 0
            """,
            cancellation);

    private sealed record StoredEdges(long Count, long Bytes, long TextMutes);
}
