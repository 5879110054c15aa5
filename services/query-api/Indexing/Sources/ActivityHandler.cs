using System.Globalization;
using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Posts;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Sources;

/// <summary>
/// Saved links as a source of shares: Semble cards, Margin bookmarks and activities written through the API. The
/// activities of Bluesky posts are skipped, because <see cref="BlueskyPostHandler"/> has counted those.
/// </summary>
internal sealed class ActivityHandler(PostWriter writer, MemberCards memberCards)
    : IHandler<ActivityAdded>, IHandler<ActivityRemoved>
{
    public async Task HandleAsync(IReadOnlyList<ActivityAdded> events, CancellationToken cancellation)
    {
        List<IncomingPost> posts = [];
        List<MemberCard> ownCards = [];
        foreach (var activity in events)
        {
            if (activity is not { IsPost: false, Link: { } link })
            {
                continue;
            }

            var post = ToPost(activity, LinkMention.In([link]));

            // A member's share counts like any other, but their card and their spelling count for them alone.
            if (activity.IsFromMember && post.Links is [var mention])
            {
                ownCards.Add(new MemberCard
                {
                    MemberId = post.AuthorId,
                    LinkId = mention.Id,
                    CreatedAt = post.CreatedAt,
                    Card = mention.Card,
                });
                post = post with { Links = [mention.WithoutInfluence()] };
            }

            posts.Add(post);
        }

        await writer.WriteAsync(posts, cancellation);
        await memberCards.WriteAsync(ownCards, cancellation);
    }

    public Task HandleAsync(IReadOnlyList<ActivityRemoved> events, CancellationToken cancellation) =>
        writer.WriteAsync([.. events.Where(activity => !activity.IsPost).Select(ToTombstone)], cancellation);

    private static IncomingPost ToPost(ActivityAdded activity, List<LinkMention> links) =>
        new(activity.Item, activity.Actor, ShareKind.Save, activity.CreatedAt)
        {
            Id = PostIdOf(activity.Id),
            Revision = RevisionOf(activity.Version),
            IsSignal = true,
            IsFromMember = activity.IsFromMember,
            Links = links,
            Trace = activity.Trace,
        };

    private static IncomingPost ToTombstone(ActivityRemoved activity) =>
        new(activity.Item, activity.Actor, ShareKind.Save, activity.At)
        {
            Id = PostIdOf(activity.Id),
            Revision = RevisionOf(activity.Version),
            IsDeleted = true,
        };

    private static PostId PostIdOf(string activityId) => PostId.Of($"activity {activityId}");

    // Revisions are compared as text, so the number is padded to a fixed width.
    private static string RevisionOf(long version) => version.ToString("X16", CultureInfo.InvariantCulture);
}
