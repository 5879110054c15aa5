using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Posts;

internal sealed class PostHandler(FanoutDb db, ActivityWriter writer) : IHandler<PostCreated>, IHandler<PostDeleted>
{
    // Any edit is kept, since a repost may be showing the text that it replaces.
    public Task HandleAsync(IReadOnlyList<PostCreated> events, CancellationToken cancellation) => StoreAsync(
        [.. events.Where(post => post.ForFeeds || post.IsEdit).Select(post => (PostRule.RowOf(post), post.Trace))], cancellation);

    public Task HandleAsync(IReadOnlyList<PostDeleted> events, CancellationToken cancellation) =>
        StoreAsync([.. events.Select(deletion => (PostRule.RowOf(deletion), deletion.Trace))], cancellation);

    private Task StoreAsync(List<(ActivityRow Row, string? Trace)> posts, CancellationToken cancellation) => posts.Count == 0
        ? Task.CompletedTask
        : db.InTransactionAsync(
            async () =>
            {
                var locked = await LockedTargets.TakeAsync(db, posts.Select(post => post.Row.ActorId), cancellation);
                var ids = posts.Column(post => post.Row.Id);
                var stored = await db.Activities.Where(row => ids.Contains(row.Id)).ToDictionaryAsync(row => row.Id, cancellation);
                var changes =
                    from post in posts
                    where post.Row.IsDeleted || !locked[post.Row.ActorId].HasErased(post.Row.CreatedAt)
                    group post by post.Row.Id into versions
                    let before = stored.GetValueOrDefault(versions.Key)
                    let after = versions.Select(version => version.Row).Prepend(before).OfType<ActivityRow>().Aggregate(PostRule.Join)
                    where after != before
                    select new ActivityChange(before, after, versions.Last().Trace);
                await writer.ApplyAsync([.. changes], locked, cancellation);
            },
            cancellation);
}
