using Weir.Contracts.Messages;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Updates counters, publishes events and tells the observer when edges appear or go.</summary>
internal sealed class EdgeEffects(CrawlerDb db, IGraphObserver observer, ViewerChangeLog changeLog)
{
    /// <param name="exists">True for edges that were added, and false for edges that were deleted.</param>
    public async Task ApplyAsync(
        Transaction transaction, List<EdgeWrite> changes, bool exists, CancellationToken cancellation)
    {
        await CountAndAnnounceAsync(transaction, changes, exists, cancellation);

        var keys = changes.ConvertAll(change => change.Key);
        var followsAndBlocks = keys.Where(key => key.Kind is RelationshipKind.Follows or RelationshipKind.Blocked);
        observer.OnFollowsOrBlocksChanged(transaction, [.. followsAndBlocks.Select(key => key.FromId).Distinct()]);

        // If this process dies between its commit and its entry in the change log, these events make that entry.
        foreach (var viewer in keys.Where(key => EdgeKinds.IsExclusion(key.Kind)).Select(key => key.From).Distinct())
        {
            transaction.Publish(new NetworkChanged(viewer, []));
        }
    }

    /// <summary>
    /// Has query-api drop its cached edges of these accounts. Pass every edge that was asked about, changed or not,
    /// so that a retry completes a call that failed after its commit.
    /// </summary>
    public void InvalidateCaches(Transaction transaction, IEnumerable<EdgeKey> keys) =>
        transaction.AfterCommit(() => changeLog.AppendAsync(GraphPart.Edges, keys.Select(key => key.FromId)));

    private async Task CountAndAnnounceAsync(
        Transaction transaction, List<EdgeWrite> changes, bool exists, CancellationToken cancellation)
    {
        var counted = changes.FindAll(change => FollowerCount.IsKeptFor(change.Key.Kind));
        if (counted.Count == 0)
        {
            return;
        }

        var byTarget = counted.ToLookup(change => (change.Key.ToId, change.Key.Kind));
        var sign = exists ? 1 : -1;
        var deltas = BulkRows.Of(byTarget
            .Select(edges => new FollowerCount(edges.Key.ToId, edges.Key.Kind, sign * edges.Count()))
            .OrderBy(delta => delta.ToId));

        // The version is higher than any given before, and orders the events about these edges.
        var counts = await db.QueryAsync<NewCount>(
            $"""
            INSERT INTO follower_counts AS c ({deltas.Columns}) SELECT * FROM {deltas} AS incoming
            ON CONFLICT (to_id, kind) DO UPDATE SET count = c.count + excluded.count
            RETURNING to_id, kind, count, (SELECT nextval('versions')) AS version
            """,
            cancellation);

        List<string> firstOrLastFollowed = [];
        foreach (var count in counts.Where(count => count.Kind == RelationshipKind.Follows))
        {
            var follows = byTarget[(count.ToId, count.Kind)];
            var countBefore = count.Count - (sign * follows.Count());
            if (count.Count == 0 || countBefore == 0)
            {
                firstOrLastFollowed.Add(follows.First().Key.To);
            }
        }

        observer.OnFirstOrLastFollower(transaction, firstOrLastFollowed);
        foreach (var follow in counted.Where(change => change.Key.Kind != RelationshipKind.MemberOf))
        {
            var isAccount = follow.Key.Kind == RelationshipKind.Follows;
            transaction.Publish(new FollowChanged
            {
                Follower = follow.Key.From,
                Target = follow.Key.To,
                TargetKind = isAccount ? FollowTarget.Account : FollowTarget.Collection,
                Following = exists,
                Version = counts[0].Version,
                At = follow.At,
                IsInitial = follow.IsInitial,
            });
        }
    }

    private sealed record NewCount(NodeId ToId, RelationshipKind Kind, int Count, long Version);
}
