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

/// <summary>
/// Fetches reposted and quoted posts from the AppView, and publishes them. If such a post
/// quotes another in turn, the reply embeds that one, and it is published too.
/// </summary>
internal sealed partial class PostLookUpWorker(
    LookUpQueue queue,
    XrpcClient xrpc,
    EventPublisher publisher,
    CitedAuthorStore citedAuthors,
    IOptions<BlueskyOptions> bluesky,
    TimeProvider clock,
    ILogger<PostLookUpWorker> logger) : IWorker
{
    /// <summary>This is the most URIs that <c>getPosts</c> accepts.</summary>
    private const int BatchSize = 25;

    private static readonly TimeSpan MaxRetryDelay = TimeSpan.FromSeconds(30);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var batch = await queue.LeaseAsync(LookUpSource.AppView, BatchSize, cancellation);
        if (batch.Count < BatchSize)
        {
            var room = BatchSize - batch.Count;
            batch.AddRange(await queue.LeaseAsync(LookUpSource.AppViewForReplay, room, cancellation));
        }

        if (batch.Count == 0)
        {
            return false;
        }

        using var span = Telemetry.Source.StartActivity("look up posts");
        try
        {
            await FetchAndPublishAsync(batch, cancellation);
            return batch.Count == BatchSize;
        }
        catch (XrpcException error)
        {
            LogPostponed(batch.Count, error.Message);
            await queue.PostponeAsync(batch, TimeSpan.Zero, MaxRetryDelay, cancellation);
            return false;
        }
    }

    private async Task FetchAndPublishAsync(List<LookUp> batch, CancellationToken cancellation)
    {
        var views = await FetchViewsAsync(batch.Select(lookUp => lookUp.Uri).ToArray(), cancellation);
        var viewsByUri = views.ToLookup(view => view.Text("uri"));
        var found = batch.FindAll(lookUp => viewsByUri.Contains(lookUp.Uri));

        var posts = new List<PostCreated>();
        foreach (var lookUp in found)
        {
            var reader = new PostViewReader(bluesky.Value.ImageCdn, lookUp.ForFeeds, clock.GetUtcNow());
            posts.AddRange(reader.ReadPost(viewsByUri[lookUp.Uri].First(), PostOrigin.LookUp));
        }

        await citedAuthors.AddAsync(posts.Select(post => post.Author), cancellation);
        await publisher.PublishAsync(posts.Where(PostRecords.ShouldPublish), cancellation);
        await queue.CompleteAsync(found, cancellation);
        await queue.RecordMissesAsync(batch.Except(found).ToList(), cancellation);
    }

    private async Task<IEnumerable<JsonElement>> FetchViewsAsync(string[] uris, CancellationToken cancellation)
    {
        try
        {
            var parameters = uris.Select(uri => ("uris", (string?)uri));
            var reply = await xrpc.AppViewAsync("app.bsky.feed.getPosts", parameters, cancellation);
            return reply.RequiredItems("posts");
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            if (uris.Length == 1)
            {
                return [];
            }

            // One bad URI makes the AppView refuse the whole request, so the list is halved
            // until that is alone.
            var middle = uris.Length / 2;
            var firstHalf = await FetchViewsAsync(uris[..middle], cancellation);
            var secondHalf = await FetchViewsAsync(uris[middle..], cancellation);
            return firstHalf.Concat(secondHalf);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Count} posts will be looked up later: {Cause}")]
    private partial void LogPostponed(int count, string cause);
}
