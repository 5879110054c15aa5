namespace Weir.FirehoseIngest.Jetstream;

internal enum Wire
{
    V1,
    V2,
}

/// <param name="Root">The WebSocket URL without the wire's own path. Sequence numbers belong to it.</param>
internal sealed record JetstreamHost(string Root, Wire Wire)
{
    private const string V1Path = "/subscribe";
    private const string V2Path = "/xrpc/network.bsky.jetstream.subscribeEvents";

    public Uri DictionaryUrl => new($"http{Root["ws".Length..]}/xrpc/network.bsky.jetstream.getZstdDictionary");

    /// <summary>Takes a URL or a bare name as people paste it. A query is dropped, since Weir writes its own.</summary>
    public static JetstreamHost? Parse(string text)
    {
        text = text.Trim().Trim('"', '\'');
        if (!Uri.TryCreate(text.Contains("://") ? text : $"wss://{text}", UriKind.Absolute, out var url)
            || url.Scheme is not ("ws" or "wss" or "http" or "https"))
        {
            return null;
        }

        var path = url.AbsolutePath.TrimEnd('/');
        var wire = path.EndsWith(V1Path, StringComparison.Ordinal) ? Wire.V1 : Wire.V2;
        var prefix = wire == Wire.V1 ? path[..^V1Path.Length] : path.Replace(V2Path, "");
        return new JetstreamHost($"{url.Scheme.Replace("http", "ws")}://{url.Authority}{prefix}", wire);
    }

    public Uri SubscriptionUrl(IEnumerable<string> parameters) => new($"{this}?{string.Join('&', parameters)}");

    public override string ToString() => Root + (Wire == Wire.V1 ? V1Path : V2Path);
}
