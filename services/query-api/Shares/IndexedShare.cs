using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>A <see cref="Share"/> in 16 bytes. It holds no reference, so the garbage collector never reads a million of them.</summary>
/// <param name="Link">A slot in <see cref="ShareTable.LinkIds"/>.</param>
/// <param name="Traits">A slot in <see cref="ShareTable.Traits"/>.</param>
internal readonly record struct IndexedShare(long Ticks, int Link, int Traits);

/// <summary>All that a query may leave a share out for, other than its sharer and its time. Many shares have the same.</summary>
/// <param name="Languages">The post's, with spaces between.</param>
internal readonly record struct ShareTraits(long? Via, long? ViaSecond, string Languages, bool IsRepost, Restrictions Restrictions);

/// <param name="Restrictions">An inactive account has <see cref="Restrictions.Hidden"/>.</param>
/// <param name="OwnProfile">Set for a Mastodon account, which counts for one member alone.</param>
internal sealed record IndexedAccount(string Did, Restrictions Restrictions, Profile? OwnProfile)
{
    /// <summary>Stands for an account whose shares have been read before its row.</summary>
    public static IndexedAccount Unknown { get; } = new("", Restrictions.None, null);
}
