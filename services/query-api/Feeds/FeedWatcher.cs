using System.ComponentModel.DataAnnotations;
using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Feeds;

internal sealed class WatchOptions
{
    /// <summary>A stream is cut off when one message has waited this long for the client to make room.</summary>
    [Range(typeof(TimeSpan), "00:00:00.1", "01:00:00")]
    public TimeSpan WatchPatience { get; set; } = TimeSpan.FromSeconds(30);
}

/// <summary>One WatchFeed stream. All that it remembers is a position, so it buffers nothing and any replica can take it over.</summary>
internal sealed class FeedWatcher(
    FeedPages pages,
    LastPosition last,
    StreamCount streams,
    Caller caller,
    Tokens tokens,
    IHostApplicationLifetime lifetime,
    TimeProvider clock,
    IOptions<WatchOptions> options)
{
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(20);

    public async Task WatchAsync(ChosenFeed feed, string token, IServerStreamWriter<WatchFeedResponse> stream, ServerCallContext call)
    {
        streams.Open.Add(1);
        try
        {
            await StreamAsync(feed, token, stream, call);
        }
        finally
        {
            streams.Open.Add(-1);
        }
    }

    private async Task StreamAsync(ChosenFeed feed, string token, IServerStreamWriter<WatchFeedResponse> stream, ServerCallContext call)
    {
        var name = $"watch {feed.Query}";
        var until = await last.NowAsync();
        var position = Paging.Place(token, name, 1, "resume_token") is [var resumed] ? resumed : until;
        long? sentAt = null;
        while (!lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // A stream can last for weeks. Each read is a trace of its own, not one more span in the call's.
            System.Diagnostics.Activity.Current = null;

            // The first read is made even if nothing is new, since it is what finds a fault in the request.
            var found = sentAt is null || until > position
                ? await pages.ReadArrivalsAsync(feed, position, until, call.CancellationToken)
                : new ReadArrivalsResponse { Position = position };
            List<(Activity? Activity, long Position)> messages = [.. found.Arrivals.Select(next => (next.Activity, next.Position))];
            if (sentAt is not { } earlier || clock.GetElapsedTime(earlier) >= KeepAlive)
            {
                messages.Insert(0, (null, position));
            }

            if (messages.Count > 0)
            {
                await RequireTokenAsync(call);
                foreach (var (activity, after) in messages)
                {
                    await SendAsync(new WatchFeedResponse { Activity = activity, ResumeToken = Paging.Token(name, after) }, stream, call);
                }

                sentAt = clock.GetTimestamp();
            }

            var isBehind = found.Position > position && found.Position < until;
            position = found.Position;
            await Task.Delay(isBehind ? TimeSpan.Zero : LastPosition.Interval, clock, call.CancellationToken);
            until = await last.RecentAsync();
        }

        throw RpcErrors.Of(StatusCode.Unavailable, "This replica is stopping. Resume with the last token.");
    }

    private async Task SendAsync(WatchFeedResponse message, IServerStreamWriter<WatchFeedResponse> stream, ServerCallContext call)
    {
        // Cancelling a write resets the stream, which is the only way to reach a client that is not reading.
        using var patience = new CancellationTokenSource(options.Value.WatchPatience, clock);
        await stream.WriteAsync(message, patience.Token);
        call.CancellationToken.ThrowIfCancellationRequested();
    }

    private async Task RequireTokenAsync(ServerCallContext call)
    {
        var secret = Bearer.In(call.GetHttpContext().Request);
        if (!caller.IsAdmin && await tokens.FindAsync(secret, TokenKind.Api, call.CancellationToken) is null)
        {
            throw RpcErrors.Of(StatusCode.Unauthenticated, "The token is no longer valid.");
        }
    }
}
