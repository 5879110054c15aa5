using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Weir.Shared.Hosting;

namespace Weir.Shared.Outbound;

/// <summary>HTTP clients behind the <see cref="AddressGuard"/>.</summary>
public static class OutboundHttp
{
    /// <summary>A client that decompresses, follows no redirect, and gives up after 20 s or 16 MB.</summary>
    public static HttpClient CreateClient(this IHttpClientFactory clients, ChosenBy chosenBy) =>
        clients.CreateClient(chosenBy.ToString());

    internal static void AddOutbound(this WebApplicationBuilder builder)
    {
        builder.Services.AddSettings<OutboundOptions>("Outbound");
        builder.Services.AddSingleton(
            services => new AddressGuard(services.Settings<OutboundOptions>().Offline, Dns.GetHostAddressesAsync));

        foreach (var chosenBy in Enum.GetValues<ChosenBy>())
        {
            builder.Services
                .AddHttpClient(chosenBy.ToString(), (services, client) =>
                {
                    client.Timeout = TimeSpan.FromSeconds(20);
                    client.MaxResponseContentBufferSize = 16 << 20;
                    client.DefaultRequestHeaders.TryAddWithoutValidation(
                        "User-Agent", services.Settings<OutboundOptions>().UserAgent);
                })
                .ConfigurePrimaryHttpMessageHandler(services =>
                {
                    var handler = services.GetRequiredService<AddressGuard>().CreateHandler(chosenBy);
                    handler.AutomaticDecompression = DecompressionMethods.All;
                    return handler;
                })
                .SetHandlerLifetime(Timeout.InfiniteTimeSpan)
                .RemoveAllLoggers();
        }
    }
}
