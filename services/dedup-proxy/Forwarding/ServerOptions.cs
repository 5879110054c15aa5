using Weir.Shared.Hosting;

namespace Weir.DedupProxy.Forwarding;

/// <summary>The addresses of one Mastodon server. Only the origin of each counts, so a pasted page will do.</summary>
internal class ServerOptions
{
    /// <summary>The readers' server.</summary>
    [HttpUrl]
    public Uri? Upstream { get; set; }

    /// <summary>The streaming server, where it is not the one that the upstream names.</summary>
    [HttpUrl]
    public Uri? Streaming { get; set; }

    /// <summary>Where browsers reach the server to sign in, where that is not <see cref="Upstream"/>.</summary>
    [HttpUrl]
    public Uri? SignInUrl { get; set; }

    /// <summary>Where apps reach the proxy for this server. By default, each request says.</summary>
    [HttpUrl]
    public Uri? PublicUrl { get; set; }
}
