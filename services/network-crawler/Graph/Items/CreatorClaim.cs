using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>The creator that a member's token named for an item. It counts for that member alone.</summary>
[PrimaryKey(nameof(ViewerId), nameof(ItemId))]
internal sealed record CreatorClaim(
    AccountId ViewerId, ItemId ItemId, AccountId CreatorId, string Creator, DateTimeOffset ClaimedAt);
