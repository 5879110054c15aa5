using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Repeats;

/// <summary>The requests by which a reader takes an entry out of their own timeline.</summary>
internal sealed class ReleaseRoutes(Forwarder forwarder, Upstream upstream, ReaderDirectory readers, Removals removals)
{
    public Task DeleteAsync(HttpContext http) => forwarder.ForwardAsync(http, upstream.Verbatim, async (reply, cancellation) =>
    {
        if (reply.IsSuccessStatusCode && await readers.FindAsync(AccessToken.Of(http.Request), cancellation) is { } reader)
        {
            await removals.NoteAsync(reader, (string?)http.GetRouteValue("id"));
        }

        return false;
    });

    /// <summary>Servers answer with the boosted post, or with the wrapper that went.</summary>
    public Task UnboostAsync(HttpContext http) => forwarder.ForwardAsync(http, upstream.Decoded, async (response, cancellation) =>
    {
        if (!response.IsSuccessStatusCode || await readers.FindAsync(AccessToken.Of(http.Request), cancellation) is not { } reader)
        {
            return false;
        }

        using var reply = await JsonReply.ReadAsync(response, cancellation);
        var wrapper = MastodonJson.IsBoost(reply.Json) ? MastodonJson.IdOf(reply.Json) : null;
        await removals.NoteAsync(reader, wrapper, MastodonJson.PostOf(reply.Json).Text("uri"));
        await http.Response.SendAsync([reply.Body]);
        return true;
    });
}
