using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>An item as one viewer sees it. The viewer is null when the question is not for anybody.</summary>
internal readonly record struct ViewedItem(AccountId? ViewerId, ItemId ItemId);
