using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Graph;
using Weir.Shared.Links;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>Translates what the Bluesky app reports about a custom feed's posts into signals.</summary>
internal static class Interactions
{
    private const int MaxInteractions = 1000;
    private const string EventPrefix = "app.bsky.feed.defs#";

    /// <summary>
    /// Each interaction becomes a signal on its post, and another on the link that the post stood for. An event that
    /// is not known is passed over.
    /// </summary>
    public static List<RecordSignalRequest> ToSignals(JsonElement body, string viewer)
    {
        var interactions = body.Member("interactions");
        if (interactions.ValueKind != JsonValueKind.Array || interactions.GetArrayLength() > MaxInteractions)
        {
            throw XrpcErrorException.Invalid($"The body must have a list of up to {MaxInteractions} interactions.");
        }

        List<RecordSignalRequest> signals = [];
        foreach (var interaction in interactions.EnumerateArray())
        {
            var name = interaction.Text("event")?.Replace(EventPrefix, "", StringComparison.Ordinal) ?? "";
            var post = interaction.Text("item");
            if (KindOf(name) is not { } kind || AtUri.Parse(post) is not { IsPost: true })
            {
                continue;
            }

            string?[] items = [post, LinkIdentity.Of(interaction.Text("feedContext"))?.CanonicalUrl];
            signals.AddRange(items.OfType<string>().Select(item => new RecordSignalRequest
            {
                Kind = kind,
                Viewer = viewer,
                Item = item,
                RequestId = BlueskySignals.RequestId(name, item),
            }));
        }

        return signals;
    }

    private static SignalKind? KindOf(string eventName) => eventName switch
    {
        "interactionSeen" => SignalKind.View,
        "clickthroughItem" or "clickthroughAuthor" or "clickthroughReposter" or "clickthroughEmbed" => SignalKind.View,
        BlueskySignals.Like or "requestMore" => SignalKind.Like,
        BlueskySignals.Repost or BlueskySignals.Quote or "interactionShare" => SignalKind.Share,
        BlueskySignals.Reply => SignalKind.Comment,
        "requestLess" => SignalKind.NotInterested,
        _ => null,
    };
}
