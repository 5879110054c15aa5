using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Graph;
using Weir.Shared.Links;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.CustomFeed;

/// <summary>What the Bluesky app reports, as signals.</summary>
internal static class Interactions
{
    private const int MaxInteractions = 1000;

    /// <summary>Each is a signal on its post and on the link that the post stood for. An event that is not known is passed over.</summary>
    public static IEnumerable<RecordSignalRequest> In(JsonElement body, string viewer) =>
        body.Member("interactions") is not { ValueKind: JsonValueKind.Array } all || all.GetArrayLength() > MaxInteractions
            ? throw RefusalException.Invalid($"The body must have a list of up to {MaxInteractions} interactions.")
            : from interaction in body.Items("interactions")
              let name = interaction.Text("event")?.Replace("app.bsky.feed.defs#", "", StringComparison.Ordinal)
              where KindOf(name) != SignalKind.Unspecified && AtUri.Parse(interaction.Text("item")) is { IsPost: true }
              from item in new[] { interaction.Text("item"), LinkIdentity.Of(interaction.Text("feedContext"))?.CanonicalUrl }
                  .OfType<string>()
              select new RecordSignalRequest
              {
                  Kind = KindOf(name),
                  Viewer = viewer,
                  Item = item,
                  RequestId = BlueskySignals.RequestId(name!, item),
              };

    private static SignalKind KindOf(string? name) => name switch
    {
        "interactionSeen" or "clickthroughItem" or "clickthroughAuthor" or "clickthroughReposter" or "clickthroughEmbed" => SignalKind.View,
        BlueskySignals.Like or "requestMore" => SignalKind.Like,
        BlueskySignals.Repost or BlueskySignals.Quote or "interactionShare" => SignalKind.Share,
        BlueskySignals.Reply => SignalKind.Comment,
        "requestLess" => SignalKind.NotInterested,
        _ => SignalKind.Unspecified,
    };
}
