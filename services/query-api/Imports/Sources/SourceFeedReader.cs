using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>Has firehose-ingest read the posts of a custom feed, or the last day's posts of a list.</summary>
internal sealed class SourceFeedReader(
    QueryDb db,
    SourceFeedService.SourceFeedServiceClient ingest,
    SourceBudget budget,
    SourceItems items,
    TimeProvider clock)
{
    // A page has 100 posts.
    private const int MaxFeedPages = 3;
    private const int MaxListPages = 50;

    private static readonly TimeSpan FeedPostsKept = TimeSpan.FromDays(7);

    /// <summary>A feed need not be in order of time, so it is read until a page brings nothing new.</summary>
    public async Task PollFeedAsync(StoredSource feed, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await ReadPagesAsync(feed, MaxFeedPages, StoreAsync, cancellation);
        await items.DeleteUnseenAsync(feed.Id, now - FeedPostsKept, cancellation);

        async Task<bool> StoreAsync(SourceFeedPage page)
        {
            var posts = page.Posts
                .Select(
                    post => new SourceItem(feed.Id, NameId.Of(post.Uri), AccountId.Of(post.Author), post.Author, now))
                .ToList();
            long[] ids = [.. posts.Select(post => post.RecordId).Distinct()];
            var known = await db.SourceItems.CountAsync(
                item => item.SourceId == feed.Id && ids.Contains(item.RecordId), cancellation);
            await items.PutAsync(posts, cancellation);
            return known < ids.Length;
        }
    }

    /// <summary>From then on, the list's posts come from the stream.</summary>
    public Task BackfillListAsync(StoredSource list, CancellationToken cancellation)
    {
        var since = clock.GetUtcNow().AddDays(-1).ToUnixTimeMilliseconds();
        return ReadPagesAsync(
            list,
            MaxListPages,
            page => Task.FromResult(page.Posts.All(post => post.PostedAt >= since)),
            cancellation);
    }

    /// <param name="wantsMore">Takes a page, and says whether to read the next.</param>
    private async Task ReadPagesAsync(
        StoredSource source, int maxPages, Func<SourceFeedPage, Task<bool>> wantsMore, CancellationToken cancellation)
    {
        var request = new ReadSourceFeedRequest { Uri = source.Uri, IsList = source.IsList };
        for (var pagesRead = 0; pagesRead < maxPages; pagesRead++)
        {
            await budget.WaitTurnAsync(cancellation);
            var page = await ingest.ReadSourceFeedAsync(request, cancellationToken: cancellation);
            if (!await wantsMore(page) || page.NextCursor == "")
            {
                return;
            }

            request.Cursor = page.NextCursor;
        }
    }
}
