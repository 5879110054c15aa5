using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>
/// The AppView reports a block between a viewer and an account: in either direction, and directly or by a list.
/// </summary>
/// <param name="Did">The account's DID, by which the block is checked again.</param>
[PrimaryKey(nameof(ViewerId), nameof(AccountId))]
internal sealed record BlueskyBlock(AccountId ViewerId, AccountId AccountId, string Did, DateTimeOffset CheckedAt);
