using System.Runtime.CompilerServices;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>Reads an account's past posts and reposts from the AppView, newest first.</summary>
internal sealed class AuthorFeedReader(
    XrpcClient xrpc,
    CitedAuthorStore citedAuthors,
    IOptions<BlueskyOptions> bluesky,
    TimeProvider clock)
{
    /// <summary>A page has 100 items, so a backfill reads at most 10,000.</summary>
    private const int MaxPages = 100;

    private const string PageSize = "100";

    /// <summary>Most accounts post less than this in a day, and a whole page is some 400 kB.</summary>
    private const string SmallPageSize = "10";

    /// <summary>
    /// Yields the events of each page, back to the job's <see cref="BackfillJob.Since"/>.
    /// </summary>
    public async IAsyncEnumerable<IReadOnlyList<BusEvent>> ReadPagesAsync(
        BackfillJob job, bool forFeeds, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string? cursor = null;
        for (var pagesRead = 0; pagesRead < MaxPages; pagesRead++)
        {
            var isSmall = pagesRead == 0 && job.Reason >= BackfillReason.SecondDegree;
            var page = await xrpc.AppViewAsync(
                "app.bsky.feed.getAuthorFeed",
                [("actor", job.Did), ("limit", isSmall ? SmallPageSize : PageSize), ("cursor", cursor)],
                cancellation);
            var reader = new PostViewReader(bluesky.Value.ImageCdn, forFeeds, clock.GetUtcNow());
            var items = page.RequiredItems("feed")
                .Select(item => reader.ReadFeedItem(item, job.Did))
                .OfType<AuthorFeedItem>()
                .ToList();
            var posts = items
                .Where(item => item.PostedAt >= job.Since)
                .SelectMany(item => item.Events)
                .Where(PostRecords.ShouldPublish)
                .ToList();

            var citedPosts = posts.Where(post => post.Origin == PostOrigin.LookUp);
            await citedAuthors.AddAsync(citedPosts.Select(post => post.Author), cancellation);
            yield return posts;

            // A pinned post can be of any age, so it does not show how far back the page reaches.
            var oldest = items.FindLast(item => !item.IsPinned);
            if (oldest is not null && oldest.PostedAt < job.Since)
            {
                yield break;
            }

            cursor = XrpcClient.NextCursor(page, cursor);
            if (cursor is null)
            {
                yield break;
            }
        }
    }
}
