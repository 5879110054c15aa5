using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Weir.Contracts.Messages;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// Finds the links that a bridge from another network adds to a post, and that its author never shared: mentions and
/// hashtags that the bridge could only write as links, and the way back to the original post.
/// </summary>
internal static partial class BridgedPosts
{
    private const string OriginalPostNote = "Original post on ";

    /// <summary>Tells whether the words that a facet marks are a mention, a hashtag or the bridge's note.</summary>
    public static bool IsAddedFacet(JsonElement facet, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var start = facet.Member("index").Member("byteStart");
        if (start.ValueKind != JsonValueKind.Number || !start.TryGetInt32(out var index) || (uint)index >= bytes.Length)
        {
            return false;
        }

        var marked = Encoding.UTF8.GetString(bytes.AsSpan(index));
        return marked is ['@' or '#', ..]
            || marked.TrimStart('[').StartsWith(OriginalPostNote, StringComparison.Ordinal);
    }

    /// <summary>A bridged web site's original is an article, and so is kept. A bridged status is not.</summary>
    public static bool IsAddedLink(JsonElement post, PostLink link)
    {
        if (link.Title?.StartsWith(OriginalPostNote, StringComparison.Ordinal) == true)
        {
            return true;
        }

        return post.Text("bridgyOriginalUrl") is { } original
            && ((link.Url == original && StatusPath().IsMatch(original)) || PathShapes.IsProfile(link.Url));
    }

    [GeneratedRegex(@"/(@[^/]+|statuses|notes|notice|objects)/[a-zA-Z0-9-]+/?\z")]
    private static partial Regex StatusPath();
}
