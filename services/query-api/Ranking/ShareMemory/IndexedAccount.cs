using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Accounts;
using Weir.V1;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>An account as it is held in memory.</summary>
/// <param name="Restrictions">What its labels ask. An inactive account has <see cref="Restrictions.Hidden"/>.</param>
/// <param name="MastodonProfile">Set for a Mastodon account, which counts for one member alone.</param>
internal sealed record IndexedAccount(string Did, Restrictions Restrictions, Profile? MastodonProfile)
{
    /// <summary>Stands for an account whose shares have been read before its row.</summary>
    public static IndexedAccount Unknown { get; } = new("", Restrictions.None, MastodonProfile: null);

    /// <summary>True for nearly every account: it has no restriction, and counts for everyone.</summary>
    public bool IsOrdinary => Restrictions == Restrictions.None && MastodonProfile is null;

    public static IndexedAccount Of(Account account)
    {
        var restrictions = account.IsInactive ? account.Restrictions | Restrictions.Hidden : account.Restrictions;
        return new IndexedAccount(account.Did, restrictions, account.OwnerId is null ? null : ProfileOf(account));
    }

    private static Profile ProfileOf(Account account) => new()
    {
        Did = account.Did,
        Handle = account.Handle ?? "",
        DisplayName = account.DisplayName ?? "",
        AvatarUrl = account.AvatarUrl ?? "",
    };
}
