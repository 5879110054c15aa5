using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Shares;

/// <summary>
/// One account's pointing at one link through one post. Shares are derived from the posts by
/// <see cref="ShareDeriver"/>, and never written on their own.
/// </summary>
/// <param name="ViaId">If the link comes from a reposted or quoted post, or from beyond it, that post's author.</param>
/// <param name="ViaSecondId">If the link comes from a post which that one quotes in turn, the author of that.</param>
/// <param name="Restrictions">What the labels of all those posts ask.</param>
/// <param name="Company">
/// If the link only stands beside other links in its post, a number that is the same for the same others.
/// </param>
[PrimaryKey(nameof(PostId), nameof(LinkId))]
[Index(nameof(AccountId))]
[Index(nameof(LinkId))]
internal sealed record Share(
    PostId PostId,
    LinkId LinkId,
    AccountId AccountId,
    DateTimeOffset SharedAt,
    AccountId? ViaId,
    AccountId? ViaSecondId,
    ShareKind Kind,
    Restrictions Restrictions,
    string? Language,
    long? Company = null);
