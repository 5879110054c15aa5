using System.Globalization;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>A saved link counts as a share.</summary>
internal sealed class SavedLinkHandler(QueryDb db, PostWriter writer) : IHandler<ActivityAdded>, IHandler<ActivityRemoved>
{
    public Task HandleAsync(IReadOnlyList<ActivityAdded> events, CancellationToken cancellation) => WriteAsync(
        from activity in events
        where activity is { IsPost: false, Link: not null }
        select Save(activity.Id, activity.Version, activity.Actor, activity.Item, activity.CreatedAt) with
        {
            Links = LinkMention.In([activity.Link!]),
            IsSignal = true,
            Trace = activity.Trace,
        },
        cancellation);

    public Task HandleAsync(IReadOnlyList<ActivityRemoved> events, CancellationToken cancellation) => WriteAsync(
        events.Where(activity => !activity.IsPost).Select(a => Save(a.Id, a.Version, a.Actor, a.Item, a.At) with { IsDeleted = true }),
        cancellation);

    // Revisions compare as text, so a version is padded.
    private static IncomingPost Save(string activity, long version, string actor, string item, DateTimeOffset at) =>
        new(item, actor, ShareKind.Save, version.ToString("X16", CultureInfo.InvariantCulture), at)
        {
            Id = NameId.Of($"activity {activity}"),
        };

    private Task WriteAsync(IEnumerable<IncomingPost> saves, CancellationToken cancellation) =>
        saves.ToList() is { Count: > 0 } posts
            ? db.ChangeSharesAsync(() => writer.WriteAsync(posts, cancellation), cancellation)
            : Task.CompletedTask;
}
