using Microsoft.Extensions.Options;

namespace Weir.QueryApi.Web;

internal sealed class WebOptions
{
    /// <summary>Where readers reach query-api's HTTP port. With <c>https</c>, the cookie is sent only over HTTPS.</summary>
    [HttpUrl]
    public Uri? PublicUrl { get; set; }
}

/// <summary>Addresses to hand out. They come from a setting and never from a request's Host header, which a caller chooses.</summary>
internal sealed class PublicUrls(IOptions<WebOptions> web, IOptions<ListenOptions> listen)
{
    public string Origin { get; } = web.Value.PublicUrl?.GetLeftPart(UriPartial.Authority) ?? $"http://127.0.0.1:{listen.Value.HttpPort}";

    public bool IsSecure => Origin.StartsWith("https:", StringComparison.Ordinal);

    public string SignIn(string token) => $"{Origin}/signin?token={token}";

    public string Feed(string name, string token) => $"{Origin}/feeds/{name}.atom?token={token}";
}
