using System.Runtime.CompilerServices;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>Reads an account's posts and reposts from the AppView, a page of events at a time.</summary>
internal sealed class PostBackfill(XrpcClient xrpc, CitedAuthors cited, IngestDb db, IOptions<BlueskyOptions> bluesky, TimeProvider clock)
{
    private const string Pinned = "app.bsky.feed.defs#reasonPin";

    /// <summary>10,000 posts.</summary>
    private const int MaxPages = 100;

    public async IAsyncEnumerable<IReadOnlyList<BusEvent>> ReadAsync(
        BackfillJob job, bool forFeeds, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string? cursor = null;
        for (var number = 1; number == 1 || (cursor is not null && number <= MaxPages); number++)
        {
            var page = await xrpc.AppViewAsync(
                "app.bsky.feed.getAuthorFeed", [("actor", job.Did), ("limit", "100"), ("cursor", cursor)], cancellation);
            var views = new PostViews(bluesky.Value.ImageCdn, forFeeds, clock.GetUtcNow());
            var items = page.RequiredItems("feed")
                .Select(item => (IsPinned: item.Member("reason").Text("$type") == Pinned, Posts: views.ReadFeedItem(item, job.Did)))
                .Where(item => item.Posts.Count > 0)
                .ToList();

            // An item's first event is what the account did, so a repost of an old post has the repost's time. A pin stands out of order.
            var reachedTheEnd = items.FindLast(item => !item.IsPinned).Posts is [var oldest, ..] && oldest.CreatedAt < job.Since;
            var posts = items.Where(item => item.Posts[0].CreatedAt >= job.Since).SelectMany(item => item.Posts).Where(Posts.Matters)
                .ToList();
            await cited.StoreAsync(db, posts.Where(post => post.Origin == PostOrigin.LookUp).Select(post => post.Author), cancellation);
            yield return posts;
            cursor = reachedTheEnd ? null : XrpcClient.NextCursor(page, cursor);
        }
    }
}
