using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>
/// Keeps the blocks that only the AppView can tell of, for the accounts that a viewer has been shown.
/// </summary>
internal sealed class BlueskyBlocks(QueryDb db, AppViewChecks appView, ViewerChangeLog changeLog, TimeProvider clock)
{
    private const int RecheckedAtOnce = 30;

    /// <summary>An account in a block is not shown, so it is checked again by age and not for being shown.</summary>
    private static readonly TimeSpan RecheckAfter = TimeSpan.FromHours(1);

    /// <summary>Returns true if a block has begun or ended.</summary>
    public async Task<bool> CheckAsync(string viewer, IEnumerable<string> shownDids, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var viewerId = AccountId.Of(viewer);
        var stored = await db.BlueskyBlocks.AsNoTracking()
            .Where(block => block.ViewerId == viewerId)
            .ToListAsync(cancellation);
        var old = stored.Where(block => now - block.CheckedAt > RecheckAfter).Take(RecheckedAtOnce);
        var asked = shownDids.Where(did => did != viewer).Concat(old.Select(block => block.Did));
        var answers = await appView.BlocksAsync(viewer, asked, cancellation);

        var known = stored.Select(block => block.Did).ToHashSet();
        var standing = answers.Where(answer => answer.Value).Select(answer => answer.Key).ToList();
        var ended = answers.Where(answer => !answer.Value && known.Contains(answer.Key)).ToList();
        if (standing.Count + ended.Count == 0)
        {
            return false;
        }

        var rows = BulkRows.Of(standing.Select(did => new BlueskyBlock(viewerId, AccountId.Of(did), did, now)));
        await db.ExecuteAsync(
            $"""
            INSERT INTO bluesky_blocks ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (viewer_id, account_id) DO UPDATE SET checked_at = excluded.checked_at;
            DELETE FROM bluesky_blocks WHERE viewer_id = {viewerId} AND did = ANY({ended.Select(answer => answer.Key)})
            """,
            cancellation);
        await changeLog.AppendAsync(GraphPart.Edges, [viewerId]);
        return ended.Count > 0 || !standing.TrueForAll(known.Contains);
    }

    public Task ForgetAsync(AccountId viewer, DateTimeOffset upTo, CancellationToken cancellation) =>
        db.BlueskyBlocks.Where(block => block.ViewerId == viewer && block.CheckedAt <= upTo)
            .ExecuteDeleteAsync(cancellation);
}
