using Microsoft.Extensions.Options;

namespace Weir.QueryApi.Access;

/// <summary>
/// Makes the addresses that Weir hands out. They come from a setting and never from a request's Host header, which
/// the caller chooses.
/// </summary>
internal sealed class PublicUrls(IOptions<WebOptions> web, IOptions<ListenOptions> listen)
{
    public string Origin { get; } =
        web.Value.PublicUrl?.GetLeftPart(UriPartial.Authority) ?? $"http://127.0.0.1:{listen.Value.HttpPort}";

    public bool IsSecure => Origin.StartsWith("https:", StringComparison.Ordinal);

    public string SignIn(string token) => $"{Origin}/signin?token={token}";

    public string Device(string code) => $"{Origin}/signin/device?code={code}";

    public string Invitation(string code) => $"{Origin}/join?invitation={code}";

    /// <summary>Returns the page with the posts behind a link.</summary>
    public string LinkPage(string url, string source) =>
        $"{Origin}/link?url={Uri.EscapeDataString(url)}&hours=72&scope=network"
        + (source == "" ? "" : $"&source={source}");

    public string Feed(string name, string token) => $"{Origin}/feeds/{name}.atom?token={token}";
}
