namespace Weir.Shared.Atproto;

/// <summary>
/// <c>at://authority/collection/recordKey</c>. It is not an RFC 3986 URL, so <see cref="Uri"/> cannot read it.
/// </summary>
public sealed record AtUri(string Authority, string? Collection, string? RecordKey)
{
    public const string Posts = "app.bsky.feed.post";
    public const string Reposts = "app.bsky.feed.repost";

    private const string Scheme = "at://";

    /// <summary>True when it names one post, by its author's DID.</summary>
    public bool IsPost => Collection == Posts && RecordKey is not null && Syntax.IsDid(Authority);

    /// <summary>Null when the text is not an AT-URI.</summary>
    public static AtUri? Parse(string? text)
    {
        if (text is not { Length: <= 8192 } || !text.StartsWith(Scheme, StringComparison.Ordinal))
        {
            return null;
        }

        var parts = text[Scheme.Length..].Split('/');
        var uri = new AtUri(parts[0], parts.ElementAtOrDefault(1), parts.ElementAtOrDefault(2));
        var valid = parts.Length <= 3
            && (Syntax.IsDid(uri.Authority) || Syntax.IsHandle(uri.Authority))
            && (uri.Collection is null || Syntax.IsNsid(uri.Collection))
            && (uri.RecordKey is null || Syntax.IsRecordKey(uri.RecordKey));
        return valid ? uri : null;
    }

    public override string ToString() => $"{Scheme}{Authority}/{Collection}/{RecordKey}".TrimEnd('/');
}
