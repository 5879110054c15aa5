using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>
/// Everything that a query can leave a share out for, other than its sharer, its link and its time. Many shares have
/// the same traits, so these are stored once and judged once for all of them.
/// </summary>
/// <param name="Languages">The post's language tags, with spaces between.</param>
/// <param name="Company">See <see cref="Share.Company"/>. It leaves no share out, and few shares have one.</param>
internal readonly record struct ShareTraits(
    AccountId? Via, AccountId? ViaSecond, string Languages, bool IsRepost, Restrictions Restrictions, long? Company)
{
    public static ShareTraits Of(Share share) => new(
        share.ViaId,
        share.ViaSecondId,
        share.Language ?? "",
        share.Kind == ShareKind.Repost,
        share.Restrictions,
        share.Company);
}
