using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>Fetches the posts that were reposted or quoted. A view holds the post that it quotes, which is the second level.</summary>
internal sealed partial class PostLookUps(
    LookUpQueue queue,
    XrpcClient xrpc,
    EventPublisher publisher,
    CitedAuthors cited,
    IngestDb db,
    IOptions<BlueskyOptions> bluesky,
    TimeProvider clock,
    ILogger<PostLookUps> logger) : IWorker
{
    private const int BatchSize = 25;

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (await queue.TakeAsync(LookUpSource.AppView, BatchSize, cancellation) is not [_, ..] batch)
        {
            return false;
        }

        using var span = Telemetry.Source.StartActivity("look up posts");
        try
        {
            var views = await FetchAsync(batch, cancellation);
            var posts = batch.SelectMany(lookUp => new PostViews(bluesky.Value.ImageCdn, lookUp.ForFeeds, clock.GetUtcNow())
                .ReadPost(views[lookUp.Uri].FirstOrDefault(), PostOrigin.LookUp)).ToList();
            await cited.StoreAsync(db, posts.Select(post => post.Author), cancellation);
            await publisher.PublishAsync(posts.Where(Posts.Matters), cancellation);
            await queue.SettleAsync(batch, lookUp => views.Contains(lookUp.Uri), cancellation);
            return batch.Count == BatchSize;
        }
        catch (XrpcException error)
        {
            LogPostponed(batch.Count, error.Message);
            await queue.PostponeAsync(batch, TimeSpan.Zero, LongestPause, cancellation);
            return false;
        }
    }

    /// <summary>The views by URI. A refusal may be about one URI, so the others are asked for without it.</summary>
    private async Task<ILookup<string?, JsonElement>> FetchAsync(List<LookUp> batch, CancellationToken cancellation)
    {
        return (await AskAsync([.. batch])).ToLookup(view => view.Text("uri"));

        async Task<IEnumerable<JsonElement>> AskAsync(LookUp[] some)
        {
            try
            {
                var reply = await xrpc.AppViewAsync("app.bsky.feed.getPosts", some.Select(row => ("uris", (string?)row.Uri)), cancellation);
                return reply.RequiredItems("posts");
            }
            catch (XrpcException error) when (error.IsRefusal)
            {
                return some.Length == 1 ? [] : [.. await AskAsync(some[..(some.Length / 2)]), .. await AskAsync(some[(some.Length / 2)..])];
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Count} posts will be looked up later: {Cause}")]
    private partial void LogPostponed(int count, string cause);
}
