using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Posts;

/// <summary>How Bluesky's posts become rows, and which of two rows for one post stands.</summary>
internal static class PostRule
{
    private const string Source = "bluesky";

    public static ActivityRow RowOf(PostCreated post)
    {
        var item = post.Kind == PostKind.Repost ? post.Subject ?? post.Uri : post.Uri;
        var actorId = NameId.Of(post.Author);
        return Content.Of(Source, post.Text, LinkOf(post)).CopyTo(new ActivityRow
        {
            Id = NameId.Of(post.Uri),
            CreatedAt = post.CreatedAt.AsStored(),
            ActorId = actorId,
            ItemId = NameId.Of(item),
            SubjectId = post.Subject is null ? null : NameId.Of(post.Subject),
            SubjectActorId = AtUri.Parse(post.Subject) is { } subject ? NameId.Of(subject.Authority) : null,
            Kind = post.Kind switch
            {
                PostKind.Repost => ActivityKind.Repost,
                PostKind.Quote => ActivityKind.Quote,
                _ => ActivityKind.Post,
            },
            Restrictions = Labels.RestrictionsOf(post.Labels),
            IsShown = post.ForFeeds && post.Origin != PostOrigin.LookUp,
            Actor = post.Author,
            Item = item,
            Revision = post.Revision,
            Subject = post.Subject,
            ReplyTo = post.ReplyTo,
            TargetIds = [actorId],
        });
    }

    public static ActivityRow RowOf(PostDeleted deletion) => new()
    {
        Id = NameId.Of(deletion.Uri),
        CreatedAt = deletion.At.AsStored(),
        ActorId = NameId.Of(deletion.Author),
        ItemId = NameId.Of(deletion.Uri),
        Kind = ActivityKind.Post,
        IsDeleted = true,
        Actor = "",
        Item = "",
        Revision = deletion.Revision,
        TargetIds = [],
    };

    /// <summary>
    /// The later revision, and of equal ones the deletion. It is shown if either is, and has the labels of both, since only the
    /// AppView's copy carries moderators' labels and only the stream's has a revision.
    /// </summary>
    public static ActivityRow Join(ActivityRow kept, ActivityRow other)
    {
        var order = string.CompareOrdinal(other.Revision, kept.Revision);
        var (winner, loser) = order > 0 || (order == 0 && other.IsDeleted && !kept.IsDeleted) ? (other, kept) : (kept, other);
        return winner.IsDeleted
            ? winner
            : winner with { IsShown = winner.IsShown || loser.IsShown, Restrictions = winner.Restrictions | loser.Restrictions };
    }

    /// <summary>The link with a card, or else the first, without its tracking.</summary>
    private static PostLink? LinkOf(PostCreated post) => post.Links.OrderBy(link => link.Title is null)
        .Select(link => LinkIdentity.Of(link.Url) is { } page ? link with { Url = page.Url } : null)
        .FirstOrDefault(link => link is not null);
}
