using System.ComponentModel.DataAnnotations.Schema;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Signals;

/// <summary>One engagement of a viewer with an item, a creator, or both.</summary>
internal sealed record Signal(SignalKind Kind, string Viewer, string? Item, DateTimeOffset At)
{
    public long ViewerId { get; } = NameId.Of(Viewer);

    public long? ItemId { get; } = Item is null ? null : NameId.Of(Item);

    public string? Creator { get; init; } = AuthorOf(Item);

    public double Ratio { get; init; } = 1;

    public string? RequestId { get; init; }

    /// <summary>Bluesky told of it, not an app. Its item expires with Bluesky's other content.</summary>
    public bool IsFromFirehose { get; init; }

    public long? ReceiptId => RequestId is null ? null : NameId.Of($"{Viewer} {RequestId}");

    public static string? AuthorOf(string? item) => AtUri.Parse(item)?.Authority is { } author && Syntax.IsDid(author) ? author : null;
}

/// <summary>A signal with this request id has been counted.</summary>
internal sealed record SignalReceipt([property: DatabaseGenerated(DatabaseGeneratedOption.None)] long Id, DateTimeOffset ReceivedAt);
