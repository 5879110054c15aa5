using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Posts;

/// <summary>Stores Bluesky's posts, quotes, reposts and deletions as activities.</summary>
internal sealed class PostHandler(FanoutDb db, ActivityWriter writer) : IHandler<PostCreated>, IHandler<PostDeleted>
{
    public Task HandleAsync(IReadOnlyList<PostCreated> events, CancellationToken cancellation)
    {
        // Every edit is kept, because a repost may be showing the text that it replaces.
        var posts = events
            .Where(post => post.ForFeeds || post.IsEdit)
            .Select(post => new IncomingPost(PostRule.RowOf(post), post.Trace));
        return StoreAsync([.. posts], cancellation);
    }

    public Task HandleAsync(IReadOnlyList<PostDeleted> events, CancellationToken cancellation)
    {
        var tombstones = events.Select(deletion => new IncomingPost(PostRule.RowOf(deletion), deletion.Trace));
        return StoreAsync([.. tombstones], cancellation);
    }

    private async Task StoreAsync(List<IncomingPost> posts, CancellationToken cancellation)
    {
        if (posts.Count > 0)
        {
            await db.InTransactionAsync(transaction => ApplyAsync(transaction, posts, cancellation), cancellation);
        }
    }

    private async Task ApplyAsync(Transaction transaction, List<IncomingPost> posts, CancellationToken cancellation)
    {
        var authors = posts.Select(post => (TargetId)post.Row.ActorId);
        var locked = await LockedTargets.TakeAsync(db, transaction, authors, cancellation);
        var ids = posts.Select(post => post.Row.Id).ToArray();
        var stored = await db.Activities.Where(row => ids.Contains(row.Id))
            .ToDictionaryAsync(row => row.Id, cancellation);

        var accepted = posts.Where(post =>
            post.Row.IsDeleted || !locked[post.Row.ActorId].Status.HasErased(post.Row.CreatedAt));
        var changes = new List<ActivityChange>();
        foreach (var versions in accepted.GroupBy(post => post.Row.Id))
        {
            var before = stored.GetValueOrDefault(versions.Key);
            var after = before;
            foreach (var version in versions)
            {
                after = after is null ? version.Row : PostRule.Merge(after, version.Row);
            }

            if (after != before)
            {
                changes.Add(new ActivityChange(before, after, versions.Last().Trace));
            }
        }

        await writer.ApplyAsync(locked, changes, cancellation);
    }

    /// <summary>The row that an event asks for, and the trace that the event belongs to.</summary>
    private sealed record IncomingPost(ActivityRow Row, string? Trace);
}
