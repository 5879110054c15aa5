using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>What a signal or an activity tells of an item.</summary>
/// <param name="Sharer">The account that shared the item as a link, if that is what the mention is.</param>
internal sealed record ItemMention(
    string Name, string? Creator, DateTimeOffset At, ItemSource Source, AccountId? Sharer = null);
