using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.V1;

namespace Weir.QueryApi.Shares;

internal sealed class PostHandler(QueryDb db, PostWriter writer, ShareMetrics metrics) : IHandler<PostCreated>, IHandler<PostDeleted>
{
    public async Task HandleAsync(IReadOnlyList<PostCreated> events, CancellationToken cancellation)
    {
        // Most posts have no link and point at nothing. Only an edit of that kind is kept, since it takes earlier links away.
        IncomingPost[] posts = [.. from post in events
                                   let links = LinkMention.In(post.Links)
                                   where links.Length > 0 || post.Subject is not null || post.IsEdit
                                   select Read(post, links)];
        if (posts.Length > 0)
        {
            await db.ChangeSharesAsync(() => writer.WriteAsync(posts, cancellation), cancellation);
        }

        metrics.Stored(events);
    }

    public Task HandleAsync(IReadOnlyList<PostDeleted> events, CancellationToken cancellation) => db.ChangeSharesAsync(
        () => writer.WriteAsync(
            events.Select(post => new IncomingPost(
                post.Uri,
                post.Author,
                AtUri.Parse(post.Uri) is { IsPost: true } ? ShareKind.Post : ShareKind.Repost,
                post.Revision,
                post.At)
            {
                IsDeleted = true,
            }),
            cancellation),
        cancellation);

    private static IncomingPost Read(PostCreated post, LinkMention[] links) =>
        new(post.Uri, post.Author, KindOf(post), post.Revision, post.CreatedAt)
        {
            IsWitnessed = post.Origin != PostOrigin.LookUp,
            IsSignal = post.ForFeeds && post.Origin != PostOrigin.LookUp,
            Subject = post.Subject,
            Text = post.Text,
            Language = post.Languages.Select(IncomingPost.PrimaryLanguage).OfType<string>().Distinct().Take(3).ToArray()
                is { Length: > 0 } languages
                ? string.Join(' ', languages)
                : null,
            Restrictions = Labels.RestrictionsOf(post.Labels),
            Links = links,
            Trace = post.Trace,
        };

    private static ShareKind KindOf(PostCreated post) => post.Kind switch
    {
        PostKind.Repost => ShareKind.Repost,
        PostKind.Quote => ShareKind.Quote,
        _ => ShareKind.Post,
    };
}
