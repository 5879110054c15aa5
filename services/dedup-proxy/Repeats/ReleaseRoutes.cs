using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// Forwards the two requests by which a reader takes an entry out of their own timeline, and notes that it is gone.
/// </summary>
internal sealed class ReleaseRoutes(Forwarder forwarder, ReaderDirectory readers, Removals removals)
{
    public Task DeleteAsync(HttpContext http) =>
        forwarder.ForwardAsync(
            http,
            Upstream.Of(http).Verbatim,
            (response, cancellation) => NoteDeletionAsync(http, response, cancellation));

    public Task UnboostAsync(HttpContext http) =>
        forwarder.ForwardAsync(
            http,
            Upstream.Of(http).Decoded,
            (response, cancellation) => NoteUnboostAsync(http, response, cancellation));

    private async Task<bool> NoteDeletionAsync(
        HttpContext http, HttpResponseMessage response, CancellationToken cancellation)
    {
        if (await ReaderIfSucceededAsync(http, response, cancellation) is { } reader)
        {
            await removals.NoteAsync(reader, (string?)http.GetRouteValue("id"));
        }

        return false;
    }

    private async Task<bool> NoteUnboostAsync(
        HttpContext http, HttpResponseMessage response, CancellationToken cancellation)
    {
        if (await ReaderIfSucceededAsync(http, response, cancellation) is not { } reader)
        {
            return false;
        }

        // Some servers answer with the boost that went, and others only with the post that was boosted.
        using var reply = await JsonReply.ReadAsync(response, cancellation);
        var boostId = MastodonJson.IsBoost(reply.Json) ? MastodonJson.IdOf(reply.Json) : null;
        await removals.NoteAsync(reader, boostId, MastodonJson.PostOf(reply.Json).Text("uri"));
        await http.Response.SendAsync([reply.Body]);
        return true;
    }

    private async Task<Reader?> ReaderIfSucceededAsync(
        HttpContext http, HttpResponseMessage response, CancellationToken cancellation) =>
        response.IsSuccessStatusCode
            ? await readers.FindAsync(Upstream.Of(http), AccessToken.Of(http.Request), cancellation)
            : null;
}
