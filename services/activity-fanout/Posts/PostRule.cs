using System.Text.Json;
using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Posts;

/// <summary>Turns Bluesky's posts into rows, and merges two rows for the same post.</summary>
internal static class PostRule
{
    public static ActivityRow RowOf(PostCreated post)
    {
        var item = post.Kind == PostKind.Repost ? post.Subject ?? post.Uri : post.Uri;
        var actorId = AccountId.Of(post.Author);
        var links = LinksOf(post);
        var content = Content.Of(Sources.Bluesky, post.Text, links.FirstOrDefault()?.Link);
        return content.CopyTo(new ActivityRow
        {
            Id = ActivityId.Of(post.Uri),
            CreatedAt = post.CreatedAt.AsStored(),
            ActorId = actorId,
            ItemId = ItemId.Of(item),
            SubjectId = post.Subject is null ? null : ActivityId.Of(post.Subject),
            SubjectActorId = AtUri.Parse(post.Subject) is { } subject ? AccountId.Of(subject.Authority) : null,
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
            Details = post.Details is null ? null : JsonSerializer.Serialize(post.Details, JsonSerializerOptions.Web),
            TargetIds = [actorId],
            OtherLinkIds = links.Count > 1 ? [.. links.Skip(1).Select(link => LinkId.Of(link.Page))] : null,
        });
    }

    /// <summary>Returns the tombstone that keeps a deleted post from coming back.</summary>
    public static ActivityRow RowOf(PostDeleted deletion) => new()
    {
        Id = ActivityId.Of(deletion.Uri),
        CreatedAt = deletion.At.AsStored(),
        ActorId = AccountId.Of(deletion.Author),
        ItemId = ItemId.Of(deletion.Uri),
        Kind = ActivityKind.Post,
        IsDeleted = true,
        Actor = "",
        Item = "",
        Revision = deletion.Revision,
        TargetIds = [],
    };

    /// <summary>
    /// Returns the later version. It is shown if either is. It has the labels of both, because only the AppView's copy
    /// carries moderators' labels, and only the stream's copy has a revision.
    /// </summary>
    public static ActivityRow Merge(ActivityRow kept, ActivityRow other)
    {
        var latest = RecordVersion.Latest(kept, other, row => new RecordVersion(row.Revision, row.IsDeleted));
        if (latest.IsDeleted)
        {
            return latest;
        }

        return latest with
        {
            IsShown = kept.IsShown || other.IsShown,
            Restrictions = kept.Restrictions | other.Restrictions,

            // A copy that was read only for its links comes without details.
            Details = kept.Revision == other.Revision ? kept.Details ?? other.Details : latest.Details,
        };
    }

    /// <summary>
    /// Returns the post's pages without tracking. The first is the one to show, so links with a card lead.
    /// </summary>
    private static List<PageLink> LinksOf(PostCreated post)
    {
        var links = new List<PageLink>();
        foreach (var link in post.Links.OrderBy(link => link.Title is null))
        {
            var page = LinkIdentity.Of(link.Url);
            if (page is not null && !links.Exists(known => known.Page.CanonicalUrl == page.CanonicalUrl))
            {
                links.Add(new PageLink(link with { Url = page.Url }, page));
            }
        }

        return links;
    }

    /// <summary>A link in a post, with the page that it leads to.</summary>
    private sealed record PageLink(PostLink Link, LinkIdentity Page);
}
