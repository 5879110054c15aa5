using Weir.Shared.Ids;

namespace Weir.Shared.Graph;

/// <summary>
/// Names the signals that come from Bluesky. A like in a custom feed is reported twice, by the app and by the firehose.
/// Both reports get the same request id here, so the like counts once.
/// </summary>
public static class BlueskySignals
{
    public const string Like = "interactionLike";
    public const string Repost = "interactionRepost";
    public const string Quote = "interactionQuote";
    public const string Reply = "interactionReply";

    public static string RequestId(string interaction, string item) => $"bluesky/{interaction}/{NameId.Of(item)}";
}
