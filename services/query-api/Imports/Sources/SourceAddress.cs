using System.Text.RegularExpressions;
using Weir.Shared.Atproto;
using Weir.V1;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>A list, a starter pack or a custom feed, as somebody has named it.</summary>
/// <param name="Owner">A handle or a DID.</param>
internal sealed partial record SourceAddress(SourceKind Kind, string Owner, string RecordKey)
{
    private const int MaxLength = 4096;

    private static readonly (SourceKind Kind, string Collection, string[] InUrls)[] Kinds =
    [
        (SourceKind.List, "app.bsky.graph.list", ["lists"]),
        (SourceKind.StarterPack, "app.bsky.graph.starterpack", ["starter-pack", "start"]),
        (SourceKind.Feed, "app.bsky.feed.generator", ["feed"]),
    ];

    /// <summary>Finds an AT-URI, or an address in Bluesky's app or one like it, in pasted text.</summary>
    public static SourceAddress? Parse(string? pasted)
    {
        if (pasted is not { Length: <= MaxLength } || Address().Match(pasted) is not { Success: true } match)
        {
            return null;
        }

        var name = match.Groups["kind"].Value.ToLowerInvariant();
        var kind = Kinds.FirstOrDefault(known => known.Collection == name || known.InUrls.Contains(name)).Kind;
        var owner = Actor.Parse(System.Uri.UnescapeDataString(match.Groups["owner"].Value));
        var key = match.Groups["key"].Value.TrimEnd('.');
        return kind != SourceKind.Unspecified && owner is not null && Syntax.IsRecordKey(key)
            ? new SourceAddress(kind, owner, key)
            : null;
    }

    /// <summary>
    /// Returns the short link that the app's Share button gives for a starter pack, if the text has one.
    /// </summary>
    public static Uri? ShortLinkIn(string pasted) => ShortLink().Match(pasted) is { Success: true } match
        ? new Uri($"https://go.bsky.app/{match.Groups["code"].Value}")
        : null;

    public string UriFor(string ownerDid) =>
        new AtUri(ownerDid, Kinds.Single(known => known.Kind == Kind).Collection, RecordKey).ToString();

    [GeneratedRegex(
        @"((at://|/profile/)(?<owner>[^/\s]+)/(?<kind>[a-z.]+)|/(?<kind>starter-pack|start)/(?<owner>[^/\s]+))"
            + "/(?<key>[a-z0-9._:~-]+)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Address();

    [GeneratedRegex(@"(go\.bsky\.app|/starter-pack-short)/(?<code>[a-zA-Z0-9]{1,32})")]
    private static partial Regex ShortLink();
}
