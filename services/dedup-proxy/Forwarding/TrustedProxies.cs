using System.Net;
using Microsoft.AspNetCore.HttpOverrides;
using Weir.Shared.Hosting;
using IPNetwork = System.Net.IPNetwork;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// Believes the <c>X-Forwarded-*</c> headers of the reverse proxies that the settings name, and of nobody else.
/// </summary>
internal static partial class TrustedProxies
{
    private static readonly string[] ForwardingHeaders =
        ["X-Forwarded-Proto", "X-Forwarded-Host", "X-Forwarded-For", "Forwarded"];

    public static void UseTrustedProxies(this WebApplication app)
    {
        var options = app.Services.Settings<MastodonOptions>();
        var trusted = options.TrustedProxies.Select(text => MastodonOptions.ParseNetwork(text)!.Value).ToList();

        // A server that has a public URL needs no header to tell where apps reach it.
        if (options.Upstream is not null && options.PublicUrl is null)
        {
            WarnOnceOfUntrustedHeaders(app, trusted);
        }

        // With an empty list the middleware would trust everyone.
        if (trusted.Count == 0)
        {
            return;
        }

        var forwarded = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto,
        };
        forwarded.KnownProxies.Clear();
        forwarded.KnownIPNetworks.Clear();
        foreach (var network in trusted)
        {
            forwarded.KnownIPNetworks.Add(network);
        }

        app.UseForwardedHeaders(forwarded);
    }

    private static void WarnOnceOfUntrustedHeaders(WebApplication app, List<IPNetwork> trusted)
    {
        var hasWarned = false;
        app.Use((http, next) =>
        {
            if (!hasWarned
                && UntrustedFrontOf(http, trusted) is { } front
                && !Interlocked.Exchange(ref hasWarned, true))
            {
                LogUntrusted(app.Logger, front, $"Mastodon__TrustedProxies__{trusted.Count}={front}");
            }

            return next(http);
        });
    }

    private static IPAddress? UntrustedFrontOf(HttpContext http, List<IPNetwork> trusted)
    {
        if (http.Connection.RemoteIpAddress is not { } remote
            || !ForwardingHeaders.Any(http.Request.Headers.ContainsKey))
        {
            return null;
        }

        var sender = remote.IsIPv4MappedToIPv6 ? remote.MapToIPv4() : remote;
        return trusted.Exists(network => network.Contains(sender)) ? null : sender;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Forwarded headers from {Front} are ignored, so apps may get wrong addresses for paging and streaming. If that "
        + "is your web server, set {Setting}. Or set Mastodon__PublicUrl to where apps reach the proxy.")]
    private static partial void LogUntrusted(ILogger logger, IPAddress front, string setting);
}
