using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Filter;
using Weir.Shared.Coordination;
using Weir.V1;

namespace Weir.NetworkCrawler.Relationships;

/// <summary>What follows, in the same transaction, from edges that appeared or went: counters, messages, networks and the filter.</summary>
internal sealed class EdgeEffects(CrawlerDb db, FilterTiers filter, ViewerChangeLog changeLog)
{
    public async Task ApplyAsync(List<EdgeWrite> changes, bool exists, CancellationToken cancellation)
    {
        var version = await CountAsync(changes.ConvertAll(change => change.Key), exists ? 1 : -1, cancellation);
        foreach (var follow in changes.Where(c => c.Key.Kind is RelationshipKind.Follows or RelationshipKind.Subscribed))
        {
            db.Enqueue(Announcement(follow, exists, version));
        }

        var centres = changes.Where(c => c.Key.Kind is RelationshipKind.Follows or RelationshipKind.Blocked).Select(c => c.Key.FromId);
        db.NoteNetworkChange([.. centres.Distinct()]);

        // Should this process die between its commit and its note in the change log, these events make the note.
        foreach (var viewer in changes.Where(change => IsExclusion(change.Key.Kind)).Select(change => change.Key.From).Distinct())
        {
            db.Enqueue(new NetworkChanged(viewer, []));
        }
    }

    /// <summary>Done for every edge asked about, changed or not, so that a retry completes a call that failed after its commit.</summary>
    public void InvalidateCopies(IEnumerable<EdgeKey> keys) =>
        db.AfterCommit(() => changeLog.AppendAsync(GraphPart.Edges, keys.Select(key => key.FromId)));

    private static bool IsExclusion(RelationshipKind kind) =>
        kind is RelationshipKind.Blocked or RelationshipKind.Muted
            or RelationshipKind.MutedDomain or RelationshipKind.MutedPhrase or RelationshipKind.Hidden;

    private static FollowChanged Announcement(EdgeWrite follow, bool following, long version) => new()
    {
        Follower = follow.Key.From,
        Target = follow.Key.To,
        TargetKind = follow.Key.Kind == RelationshipKind.Follows ? FollowTarget.Account : FollowTarget.Collection,
        Following = following,
        Version = version,
        At = follow.At,
        IsInitial = follow.IsInitial,
    };

    /// <returns>If any counter moved, a number above every one given before, to order the events about these edges.</returns>
    private async Task<long> CountAsync(List<EdgeKey> keys, int sign, CancellationToken cancellation)
    {
        var targets = keys.Where(key => FollowerCount.IsKeptFor(key.Kind))
            .CountBy(key => (key.ToId, key.Kind, key.To))
            .OrderBy(t => t.Key.ToId)
            .ToList();
        if (targets.Count == 0)
        {
            return 0;
        }

        var counts = await db.QueryAsync<Counted>(
            $"""
            INSERT INTO follower_counts AS c (to_id, kind, count)
            SELECT *
            FROM unnest({targets.Column(t => t.Key.ToId)}, {targets.Column(t => (int)t.Key.Kind)}, {targets.Column(t => sign * t.Value)})
            ON CONFLICT (to_id, kind) DO UPDATE SET count = c.count + excluded.count
            RETURNING to_id, kind, count, (SELECT nextval('versions')) AS version
            """,
            cancellation);

        // Only an account's first follower and its last change its place in the filter.
        var followers = counts.Where(count => count.Kind == RelationshipKind.Follows)
            .ToDictionary(count => count.ToId, count => count.Count);
        filter.Reconsider(targets
            .Where(t => t.Key.Kind == RelationshipKind.Follows && followers[t.Key.ToId] == (sign > 0 ? t.Value : 0))
            .Select(t => t.Key.To));
        return counts[0].Version;
    }

    private sealed record Counted(long ToId, RelationshipKind Kind, int Count, long Version);
}
