using Microsoft.Extensions.Options;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// The Mastodon servers that the settings list. A request's host name chooses among them, and can name no other.
/// </summary>
internal sealed partial class Upstreams
{
    public const string NoneIsSet =
        "No Mastodon server is set. Set Mastodon__Upstream to its address, such as https://mastodon.example.";

    private readonly Dictionary<string, Upstream> _byHostName = [];
    private readonly List<Upstream> _all = [];
    private readonly Upstream? _default;

    public Upstreams(IOptions<MastodonOptions> options, UpstreamClients clients, ILogger<Upstreams> logger)
    {
        if (options.Value.Upstream is { } address)
        {
            _default = new Upstream(address, options.Value, clients);
            _all.Add(_default);
        }

        // The settings were validated, so a listed server has both addresses.
        foreach (var server in options.Value.Servers.Values)
        {
            var upstream = new Upstream(server.Upstream!, server, clients);
            _byHostName.Add(Origins.HostName(server.PublicUrl!.IdnHost), upstream);
            _all.Add(upstream);
        }

        if (_all.Count == 0)
        {
            LogNoneIsSet(logger);
        }
    }

    public IReadOnlyList<Upstream> All => _all;

    /// <summary>Chooses the request's server and calls <paramref name="serve"/>, or says why there is none.</summary>
    public Task ServeAsync(HttpContext http, RequestDelegate serve)
    {
        if (_all.Count == 0)
        {
            return Forwarder.RefuseAsync(http.Response, StatusCodes.Status503ServiceUnavailable, NoneIsSet);
        }

        var listed = Listed(http.Request.Host);

        // This header is still here only if its sender is not trusted. The request then has the front's name for the
        // proxy as its host, and going by that would hand one server's token to another.
        var forwardedHost = http.Request.Headers["X-Forwarded-Host"].ToString().Split(',')[^1].Trim();
        if (Listed(new HostString(forwardedHost)) is { } meant && meant != listed)
        {
            return RefuseAsync("The web server in front must pass on Host, or be one of Mastodon__TrustedProxies.");
        }

        if ((listed ?? _default) is not { } upstream)
        {
            return RefuseAsync($"No Mastodon server is set for the host {OutsideText.Quote(http.Request.Host.Host)}.");
        }

        http.Features.Set(upstream);
        return serve(http);

        Task RefuseAsync(string reason) =>
            Forwarder.RefuseAsync(http.Response, StatusCodes.Status421MisdirectedRequest, reason);
    }

    /// <summary>
    /// Finds a server as a person names it: by its own host name or the proxy's for it, by a URL on either, or by a
    /// handle such as <c>@name@server</c>.
    /// </summary>
    public Upstream? Named(string text)
    {
        var name = text.Trim();
        var url = name.Contains("://") ? name : $"https://{name.Split('@')[^1]}";
        if (!Uri.TryCreate(url, UriKind.Absolute, out var named))
        {
            return null;
        }

        return _all.Find(upstream => IsNamed(upstream.Address) || IsNamed(upstream.Options.PublicUrl));

        bool IsNamed(Uri? address) => address is not null
            && Origins.HostName(address.IdnHost) == Origins.HostName(named.IdnHost)
            && (named.IsDefaultPort || named.Port == address.Port);
    }

    [LoggerMessage(LogLevel.Warning, NoneIsSet)]
    private static partial void LogNoneIsSet(ILogger logger);

    private Upstream? Listed(HostString host) =>
        _byHostName.Count > 0 && Uri.TryCreate($"http://{host.Value}", UriKind.Absolute, out var url)
            ? _byHostName.GetValueOrDefault(Origins.HostName(url.IdnHost))
            : null;
}
