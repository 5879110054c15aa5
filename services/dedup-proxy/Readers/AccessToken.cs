namespace Weir.DedupProxy.Readers;

internal static class AccessToken
{
    private const int MaxLength = 4096;

    /// <summary>The token in any of its three places, in the order that Mastodon looks.</summary>
    public static string? Of(HttpRequest request) =>
        Clean(request.Headers.Authorization.FirstOrDefault()?.Split(' ', 2) is [var scheme, var token]
            && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) ? token : null)
        ?? Clean(request.Query["access_token"].FirstOrDefault())
        ?? Clean(request.Headers.SecWebSocketProtocol.FirstOrDefault()?.Split(',')[0]);

    /// <summary>Null unless it can stand in a header.</summary>
    public static string? Clean(string? text) =>
        text?.Trim() is { Length: > 0 and <= MaxLength } token && !token.AsSpan().ContainsAnyExceptInRange('!', '~') ? token : null;
}
