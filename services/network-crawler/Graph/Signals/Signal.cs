using Weir.NetworkCrawler.Graph.Items;
using Weir.Shared.Accounts;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>One engagement of a viewer with an item, a creator, or both.</summary>
internal sealed record Signal(SignalKind Kind, string Viewer, string? Item, DateTimeOffset At)
{
    public AccountId ViewerId { get; } = AccountId.Of(Viewer);

    public ItemId? ItemId { get; private init; } = Item is null ? null : Shared.Ids.ItemId.Of(Item);

    public string? Creator { get; init; } = ItemName.AuthorOf(Item);

    public double Ratio { get; init; } = 1;

    public string? RequestId { get; init; }

    public required ItemSource Source { get; init; }

    /// <summary>True when the viewer shared the item as a link in public.</summary>
    public bool IsLinkShare { get; init; }

    /// <summary>Returns the same signal on another item.</summary>
    public Signal On(string item) =>
        this with { Item = item, ItemId = Shared.Ids.ItemId.Of(item), Creator = ItemName.AuthorOf(item) ?? Creator };

    public long? ReceiptId => RequestId is null ? null : NameId.Of(AccountName.Qualify(Viewer, RequestId));
}
