using System.Text;
using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Reads a post's images and video, and the mentions, hashtags and links in its text.</summary>
internal static class PostDetailsReader
{
    private const int MaxMedia = 10;
    private const int MaxSpans = 50;
    private const int MaxAltLength = 2000;
    private const int MaxTargetLength = 1000;

    /// <summary>Returns null for a post that has none of them.</summary>
    public static PostDetails? Read(JsonElement post, string text)
    {
        PostMedia[] media = [.. ReadMedia(post.Member("embed")).OfType<PostMedia>().Take(MaxMedia)];
        var spans = ReadSpans(post, text);
        return media.Length + spans.Count == 0 ? null : new PostDetails(media, spans);
    }

    private static IEnumerable<PostMedia?> ReadMedia(JsonElement embed) => embed.Text("$type") switch
    {
        "app.bsky.embed.recordWithMedia" => ReadMedia(embed.Member("media")),
        "app.bsky.embed.video" => [MediaOf(embed, "video")],
        _ => embed.Items("images").Select(image => MediaOf(image, "image")),
    };

    private static PostMedia? MediaOf(JsonElement owner, string blob) => Blobs.ContentIdOf(owner.Member(blob)) is { } id
        ? new PostMedia(id, owner.Text("alt", MaxAltLength) ?? "", IsVideo: blob == "video")
        : null;

    /// <summary>Facets count bytes of UTF-8. One that overlaps another, or splits a character, is dropped.</summary>
    private static List<PostSpan> ReadSpans(JsonElement post, string text)
    {
        var facets = post.Items("facets").Take(MaxSpans).OrderBy(facet => Offset(facet, "byteStart")).ToList();
        var bytes = facets.Count == 0 ? [] : Encoding.UTF8.GetBytes(text);
        List<PostSpan> spans = [];
        var taken = 0;
        foreach (var facet in facets)
        {
            var start = Offset(facet, "byteStart");
            var end = Offset(facet, "byteEnd");
            if (start < taken || end <= start || !IsBoundary(bytes, start) || !IsBoundary(bytes, end))
            {
                continue;
            }

            var place = new PostSpan(
                Encoding.UTF8.GetCharCount(bytes, 0, start), Encoding.UTF8.GetCharCount(bytes, start, end - start));
            if (WithTarget(place, facet.Items("features").FirstOrDefault()) is { } span)
            {
                spans.Add(span);
                taken = end;
            }
        }

        return spans;
    }

    private static PostSpan? WithTarget(PostSpan place, JsonElement feature) => feature.Text("$type") switch
    {
        "app.bsky.richtext.facet#mention" when feature.Text("did") is var did && Syntax.IsDid(did) =>
            place with { Did = did },
        "app.bsky.richtext.facet#tag" when feature.Text("tag", MaxTargetLength) is { Length: > 0 } tag =>
            place with { Tag = tag },
        "app.bsky.richtext.facet#link"
            when OutsideText.HttpUrl(feature.Text("uri")) is { Length: <= MaxTargetLength } url =>
            place with { Url = url },
        _ => null,
    };

    private static int Offset(JsonElement facet, string name) =>
        facet.Member("index").Member(name) is { ValueKind: JsonValueKind.Number } number
        && number.TryGetInt32(out var offset)
            ? offset
            : -1;

    private static bool IsBoundary(byte[] utf8, int offset) =>
        offset == utf8.Length || (offset < utf8.Length && (utf8[offset] & 0b1100_0000) != 0b1000_0000);
}
