using Weir.Contracts.Messages;
using Weir.Shared.Storage;

namespace Weir.Shared.Accounts;

/// <summary>
/// What deactivations, restorations and deletions have made of an account. Applying the same events in any order,
/// any number of times, gives the same status. The default value is an active account.
/// </summary>
/// <param name="IsInactive">Its content is kept, and none of it is shown.</param>
/// <param name="ChangedAt">The time of the event that decided <paramref name="IsInactive"/>.</param>
/// <param name="ErasedAt">When it was last deleted. What it made up to then stays erased if it arrives again.</param>
public readonly record struct AccountStatus(bool IsInactive, DateTimeOffset? ChangedAt, DateTimeOffset? ErasedAt)
{
    /// <summary><see cref="HasErased"/> as an SQL condition on two columns. It is null if nothing was erased.</summary>
    public static FormattableString HasErasedSql(string erasedAtColumn, string createdAtColumn) =>
        SqlText.Raw($"{createdAtColumn} <= {erasedAtColumn}");

    public AccountStatus Apply(AccountChanged change)
    {
        if (change.Change == AccountChange.Identity)
        {
            return this;
        }

        var status = this;
        var at = change.At.AsStored();
        var deactivates = change.Change != AccountChange.Restored;

        // The later event decides. Of two at the same time, the one that hides the account does.
        if (ChangedAt is null || at > ChangedAt || (at == ChangedAt && deactivates))
        {
            status = status with { IsInactive = deactivates, ChangedAt = at };
        }

        if (change.Change == AccountChange.Deleted && !HasErased(at))
        {
            status = status with { ErasedAt = at };
        }

        return status;
    }

    /// <summary>Tells whether content that the account made at <paramref name="createdAt"/> is erased.</summary>
    public bool HasErased(DateTimeOffset createdAt) => createdAt <= ErasedAt;
}
