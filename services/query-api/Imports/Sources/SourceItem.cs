using Weir.Shared.Ids;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>An account on a list, or a post in a custom feed.</summary>
/// <param name="RecordId">The name id of the list item's record, or of the post.</param>
/// <param name="Did">
/// The listed account, or the post's author. It is null for the tombstone of a deleted list item, which keeps an
/// older event or a slow AppView from bringing the item back.
/// </param>
[PrimaryKey(nameof(SourceId), nameof(RecordId))]
internal sealed record SourceItem(
    SourceId SourceId, long RecordId, AccountId? AccountId, string? Did, DateTimeOffset SeenAt);
