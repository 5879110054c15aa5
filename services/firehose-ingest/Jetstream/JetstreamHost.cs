namespace Weir.FirehoseIngest.Jetstream;

/// <summary>A Jetstream server, and the version of the protocol to use with it.</summary>
/// <param name="Root">The WebSocket URL without the protocol's own path.</param>
internal sealed record JetstreamHost(string Root, JetstreamProtocol Protocol)
{
    private const string V1Path = "/subscribe";
    private const string V2Path = "/xrpc/network.bsky.jetstream.subscribeEvents";
    private const string DictionaryPath = "/xrpc/network.bsky.jetstream.getZstdDictionary";

    /// <summary>
    /// Where a v2 host serves its dictionary. The scheme ws becomes http, and wss becomes
    /// https.
    /// </summary>
    public Uri DictionaryUrl => new($"http{Root["ws".Length..]}{DictionaryPath}");

    /// <summary>
    /// Parses a URL or a bare host name as people paste it, and returns null for anything
    /// else. A query is dropped, because Weir writes its own.
    /// </summary>
    public static JetstreamHost? Parse(string text)
    {
        text = text.Trim().Trim('"', '\'');
        if (!text.Contains("://"))
        {
            text = $"wss://{text}";
        }

        if (!Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url.Scheme is not ("ws" or "wss" or "http" or "https"))
        {
            return null;
        }

        var origin = $"{url.Scheme.Replace("http", "ws")}://{url.Authority}";
        var path = url.AbsolutePath.TrimEnd('/');
        if (path.EndsWith(V1Path, StringComparison.Ordinal))
        {
            return new JetstreamHost(origin + path[..^V1Path.Length], JetstreamProtocol.V1);
        }

        return new JetstreamHost(origin + path.Replace(V2Path, ""), JetstreamProtocol.V2);
    }

    /// <param name="parameters">Each has the form <c>name=value</c>.</param>
    public Uri SubscriptionUrl(IEnumerable<string> parameters) => new($"{this}?{string.Join('&', parameters)}");

    public override string ToString() => Root + (Protocol == JetstreamProtocol.V1 ? V1Path : V2Path);
}
