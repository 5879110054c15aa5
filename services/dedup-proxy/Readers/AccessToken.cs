namespace Weir.DedupProxy.Readers;

/// <summary>Finds the Mastodon access token in an app's request.</summary>
internal static class AccessToken
{
    private const int MaxLength = 4096;
    private const string Scheme = "Bearer ";

    /// <summary>
    /// Looks in the three places that Mastodon does, in its order: header, query and WebSocket subprotocol.
    /// </summary>
    public static string? Of(HttpRequest request)
    {
        var header = request.Headers.Authorization.FirstOrDefault() ?? "";
        var bearer = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? header[Scheme.Length..] : null;
        return Clean(bearer)
            ?? Clean(request.Query["access_token"].FirstOrDefault())
            ?? Clean(request.Headers.SecWebSocketProtocol.FirstOrDefault()?.Split(',')[0]);
    }

    /// <summary>Returns the text without the space around it, or null if it could not stand in a header.</summary>
    public static string? Clean(string? text)
    {
        var token = text?.Trim();
        return token is { Length: > 0 and <= MaxLength } && !token.AsSpan().ContainsAnyExceptInRange('!', '~')
            ? token
            : null;
    }
}
