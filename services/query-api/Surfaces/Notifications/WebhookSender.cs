using System.Net;
using OpenTelemetry;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Shared.Outbound;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Posts alerts to a member's webhook. The member chose its address, so it goes through the guard.</summary>
internal sealed class WebhookSender(IHttpClientFactory clients)
{
    /// <exception cref="DeliveryException">The webhook did not take them.</exception>
    public async Task SendAsync(DestinationKind kind, Uri url, List<MetAlert> alerts, CancellationToken cancellation)
    {
        // A span would record the URL, which is the webhook's secret.
        using var untraced = SuppressInstrumentationScope.Begin();
        using var request = Webhooks.RequestFor(kind, url, alerts);
        try
        {
            // Not every receiver takes a body of unknown length.
            await request.Content!.LoadIntoBufferAsync(cancellation);
            using var reply = await clients.CreateClient(ChosenBy.Stranger)
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if (!reply.IsSuccessStatusCode)
            {
                var mayPass = reply.StatusCode is >= HttpStatusCode.InternalServerError
                    or HttpStatusCode.TooManyRequests or HttpStatusCode.RequestTimeout;
                throw new DeliveryException($"{url.Authority} answered {(int)reply.StatusCode}.", isFinal: !mayPass);
            }
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            throw AddressRefusedException.Caused(error)
                ? new DeliveryException(error.GetBaseException().Message, isFinal: true)
                : new DeliveryException($"{url.Authority} did not answer. Weir will go on trying.");
        }
    }
}
