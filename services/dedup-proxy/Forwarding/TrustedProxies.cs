using Microsoft.AspNetCore.HttpOverrides;
using Weir.Shared.Hosting;

namespace Weir.DedupProxy.Forwarding;

internal static class TrustedProxies
{
    public static void UseTrustedProxies(this WebApplication app)
    {
        // With an empty list the middleware would trust everyone.
        if (app.Services.Settings<MastodonOptions>().TrustedProxies is not [_, ..] trusted)
        {
            return;
        }

        var forwarded =
            new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto };
        forwarded.KnownProxies.Clear();
        forwarded.KnownIPNetworks.Clear();
        Array.ForEach(trusted, text => forwarded.KnownIPNetworks.Add(MastodonOptions.ParseNetwork(text)!.Value));
        app.UseForwardedHeaders(forwarded);
    }
}
