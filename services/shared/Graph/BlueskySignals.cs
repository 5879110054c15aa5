using Weir.Shared.Ids;

namespace Weir.Shared.Graph;

/// <summary>
/// A like in a custom feed is told twice: by the app, and by the firehose. Both give it one request id, so it counts once.
/// </summary>
public static class BlueskySignals
{
    public const string Like = "interactionLike";
    public const string Repost = "interactionRepost";
    public const string Quote = "interactionQuote";
    public const string Reply = "interactionReply";

    public static string RequestId(string act, string item) => $"bluesky/{act}/{NameId.Of(item)}";
}
