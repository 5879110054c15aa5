using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Posts;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Sources;

/// <summary>Bluesky as a source of shares: its posts, quotes and reposts, and their deletions.</summary>
internal sealed class BlueskyPostHandler(PostWriter writer, IndexingMetrics metrics)
    : IHandler<PostCreated>, IHandler<PostDeleted>
{
    public async Task HandleAsync(IReadOnlyList<PostCreated> events, CancellationToken cancellation)
    {
        List<IncomingPost> posts = [];
        foreach (var post in events)
        {
            // Most posts have no link and point at nothing, and need no row. An edit does, since it may take links
            // away.
            var links = LinkMention.In(post.Links);
            if (links.Count > 0 || post.Subject is not null || post.IsEdit)
            {
                posts.Add(ToPost(post, links));
            }
        }

        await writer.WriteAsync(posts, cancellation);
        metrics.RecordStored(events);
    }

    public Task HandleAsync(IReadOnlyList<PostDeleted> events, CancellationToken cancellation) =>
        writer.WriteAsync([.. events.Select(ToTombstone)], cancellation);

    private static IncomingPost ToPost(PostCreated post, List<LinkMention> links)
    {
        var isWitnessed = post.Origin != PostOrigin.LookUp;
        return new IncomingPost(post.Uri, post.Author, KindOf(post), post.CreatedAt)
        {
            Revision = post.Revision,
            IsWitnessed = isWitnessed,
            IsSignal = isWitnessed && post.ForFeeds,
            SubjectId = post.Subject is null ? null : PostId.Of(post.Subject),
            Text = post.Text,
            Language = LanguageTags.Join(post.Languages),
            Restrictions = Labels.RestrictionsOf(post.Labels),
            Links = links,
            Trace = post.Trace,
        };
    }

    private static IncomingPost ToTombstone(PostDeleted deletion)
    {
        var kind = AtUri.Parse(deletion.Uri) is { IsPost: true } ? ShareKind.Post : ShareKind.Repost;
        return new IncomingPost(deletion.Uri, deletion.Author, kind, deletion.At)
        {
            Revision = deletion.Revision,
            IsDeleted = true,
        };
    }

    private static ShareKind KindOf(PostCreated post) => post.Kind switch
    {
        PostKind.Repost => ShareKind.Repost,
        PostKind.Quote => ShareKind.Quote,
        _ => ShareKind.Post,
    };
}
