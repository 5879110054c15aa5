using System.Net;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Timelines;

/// <summary>Decides which replies to <c>/api/v1/timelines/*</c> are filtered.</summary>
internal sealed class TimelineRoute(
    Forwarder forwarder, Upstream upstream, ReaderDirectory readers, TimelinePages pages)
{
    public Task ServeAsync(HttpContext http)
    {
        var token = AccessToken.Of(http.Request);
        var timeline = TimelineName.OfPage((string?)http.GetRouteValue("name") ?? "", http.Request.Query);
        return token is null || timeline.IsDirect
            ? forwarder.PassThroughAsync(http)
            : forwarder.ForwardAsync(http, upstream.Decoded, FilterAsync);

        async Task<bool> FilterAsync(HttpResponseMessage reply, CancellationToken cancellation)
        {
            // A 206 is a home timeline that is still being rebuilt. The app will ask again, so nothing is recorded.
            if (reply.StatusCode != HttpStatusCode.OK || await readers.FindAsync(token, cancellation) is not { } reader)
            {
                return false;
            }

            await pages.SendAsync(http, reply, reader, timeline, cancellation);
            return true;
        }
    }
}
