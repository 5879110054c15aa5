using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Reads the references by which a record names an image or a video.</summary>
internal static class Blobs
{
    private const int MaxContentIdLength = 128;

    /// <summary>Returns null unless the id is safe to put into a URL.</summary>
    public static string? ContentIdOf(JsonElement blob)
    {
        // A blob from early 2023 has its content id in "cid".
        var id = blob.Member("ref").Text("$link") ?? blob.Text("cid");
        return id is { Length: > 0 and <= MaxContentIdLength } && id.All(char.IsAsciiLetterOrDigit) ? id : null;
    }
}
