using System.Net;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Timelines;

/// <summary>Decides which replies to <c>/api/v1/timelines/*</c> are filtered.</summary>
internal sealed class TimelineRoute(Forwarder forwarder, ReaderDirectory readers, TimelinePages pages)
{
    public Task ServeAsync(HttpContext http)
    {
        var token = AccessToken.Of(http.Request);
        var timeline = TimelineName.OfPage((string?)http.GetRouteValue("name") ?? "", http.Request.Query);
        if (token is null || timeline.IsDirect)
        {
            return forwarder.PassThroughAsync(http);
        }

        // The reply for an unknown reader may go out as it is, so it must be the one that the app asked for.
        var upstream = Upstream.Of(http);
        var knownReader = readers.Remembered(upstream, token);
        var request = new PageRequest(http.Request, mayWiden: knownReader is not null);
        if (request.IsWidened)
        {
            http.Request.QueryString = new QueryString(request.WidenedQuery);
        }

        return forwarder.ForwardAsync(http, upstream.Decoded, FilterAsync);

        async Task<bool> FilterAsync(HttpResponseMessage reply, CancellationToken cancellation)
        {
            // A 206 is a home timeline that is still being rebuilt. The app will ask again, so nothing is recorded.
            if (reply.StatusCode != HttpStatusCode.OK
                || (knownReader ?? await readers.FindAsync(upstream, token, cancellation)) is not { } reader)
            {
                return false;
            }

            await pages.SendAsync(http, request, reply, reader, timeline, cancellation);
            return true;
        }
    }
}
