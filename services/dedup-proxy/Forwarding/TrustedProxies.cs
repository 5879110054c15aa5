using Microsoft.AspNetCore.HttpOverrides;
using Weir.Shared.Hosting;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// Believes the <c>X-Forwarded-*</c> headers of the reverse proxies that the settings name, and of nobody else.
/// </summary>
internal static class TrustedProxies
{
    public static void UseTrustedProxies(this WebApplication app)
    {
        // With an empty list the middleware would trust everyone.
        var trusted = app.Services.Settings<MastodonOptions>().TrustedProxies;
        if (trusted.Length == 0)
        {
            return;
        }

        var forwarded =
            new ForwardedHeadersOptions
            {
                ForwardedHeaders = ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto,
            };
        forwarded.KnownProxies.Clear();
        forwarded.KnownIPNetworks.Clear();
        foreach (var network in trusted)
        {
            forwarded.KnownIPNetworks.Add(MastodonOptions.ParseNetwork(network)!.Value);
        }

        app.UseForwardedHeaders(forwarded);
    }
}
