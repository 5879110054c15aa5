using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Feeds;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api.Streams;

/// <summary>
/// Serves one <c>WatchFeed</c> stream by polling for what has entered the feed. All that it remembers is a position,
/// so it buffers nothing, and any replica can take the stream over from a resume token.
/// </summary>
internal sealed class FeedWatcher(
    FeedPages pages,
    LastPosition lastPosition,
    StreamMetrics metrics,
    Caller caller,
    Tokens tokens,
    IHostApplicationLifetime lifetime,
    TimeProvider clock,
    IOptions<WatchOptions> options)
{
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(20);

    public async Task WatchAsync(
        ChosenFeed feed, string resumeToken, IServerStreamWriter<WatchFeedResponse> stream, ServerCallContext call)
    {
        metrics.OpenStreams.Add(1);
        try
        {
            await StreamAsync(feed, resumeToken, stream, call);
        }
        finally
        {
            metrics.OpenStreams.Add(-1);
        }

        throw RpcErrors.Of(StatusCode.Unavailable, "This replica is stopping. Resume with the last token.");
    }

    private async Task StreamAsync(
        ChosenFeed feed, string resumeToken, IServerStreamWriter<WatchFeedResponse> stream, ServerCallContext call)
    {
        // A token belongs to the feed, whoever reads it.
        var queryKey = $"watch {new FeedQuery(feed.Query) { Viewer = "" }}";
        var until = await lastPosition.ReadAsync();
        var position = Paging.ReadToken<Cursor>(resumeToken, queryKey, "resume_token")?.Position ?? until;
        long? lastSentAt = null;

        while (!lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // A stream can last for weeks, so each read is a trace of its own and not one more span of the call.
            System.Diagnostics.Activity.Current = null;

            // The first read is made even if nothing is new, because it is what finds a fault in the request.
            var found = lastSentAt is null || until > position
                ? await pages.ReadArrivalsAsync(feed, position, until, call.CancellationToken)
                : new ReadArrivalsResponse { Position = position };

            List<WatchFeedResponse> messages = [];
            if (lastSentAt is null || clock.GetElapsedTime(lastSentAt.Value) >= KeepAliveInterval)
            {
                messages.Add(Message(activity: null, position));
            }

            messages.AddRange(found.Arrivals.Select(arrival => Message(arrival.Activity, arrival.Position)));
            if (messages.Count > 0)
            {
                await SendAsync(messages, stream, call);
                lastSentAt = clock.GetTimestamp();
            }

            var isCatchingUp = found.Position > position && found.Position < until;
            if (!isCatchingUp)
            {
                await Task.Delay(LastPosition.PollInterval, clock, call.CancellationToken);
            }

            position = found.Position;
            until = await lastPosition.ReadRecentAsync();
        }

        WatchFeedResponse Message(Activity? activity, long resumeAfter) =>
            new() { Activity = activity, ResumeToken = Paging.WriteToken(queryKey, new Cursor(resumeAfter)) };
    }

    private async Task SendAsync(
        List<WatchFeedResponse> messages, IServerStreamWriter<WatchFeedResponse> stream, ServerCallContext call)
    {
        // The token may have been revoked since the stream was opened.
        var secret = Bearer.In(call.GetHttpContext().Request);
        if (!caller.IsAdmin && await tokens.FindAsync(secret, TokenKind.Api, call.CancellationToken) is null)
        {
            throw RpcErrors.Of(StatusCode.Unauthenticated, "The token is no longer valid.");
        }

        foreach (var message in messages)
        {
            // Cancelling a write resets the stream, which is the only way to reach a client that is not reading.
            using var timeout = new CancellationTokenSource(options.Value.WriteTimeout, clock);
            await stream.WriteAsync(message, timeout.Token);
            call.CancellationToken.ThrowIfCancellationRequested();
        }
    }

    private readonly record struct Cursor(long Position);
}
