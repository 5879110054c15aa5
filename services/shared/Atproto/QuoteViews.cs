using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>Reads the quoted post in a post's view from the AppView.</summary>
public static class QuoteViews
{
    /// <summary>Returns the view of the quoted record, or an undefined element if the post quotes none.</summary>
    public static JsonElement In(JsonElement postView)
    {
        // In a quote that also has media, the quoted post lies one level deeper.
        var quoted = postView.Member("embed").Member("record");
        return quoted.Text("uri") is null ? quoted.Member("record") : quoted;
    }

    /// <summary>Tells whether the quoted post's author has detached it, or is in a block with the quoter.</summary>
    public static bool IsWithheld(JsonElement postView) =>
        In(postView).Text("$type") is "app.bsky.embed.record#viewDetached" or "app.bsky.embed.record#viewBlocked";
}
