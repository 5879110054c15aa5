using System.Collections.Immutable;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>
/// The accounts that are inactive, labelled, or not to be recommended. It is immutable, so a query can keep it after
/// it has left the <see cref="ShareIndex"/>.
/// </summary>
internal sealed class AccountRestrictions(ImmutableDictionary<AccountId, Restrictions> restricted)
{
    public static AccountRestrictions None { get; } = new([]);

    public AccountFacts FactsOf(AccountId account) => new(account, restricted.GetValueOrDefault(account));

    public AccountFacts? FactsOf(AccountId? account) => account is { } id ? FactsOf(id) : null;

    /// <summary>Returns the facts of those accounts that are not null.</summary>
    public AccountFacts[] FactsOfAll(params IEnumerable<AccountId?> accounts) =>
        [.. accounts.OfType<AccountId>().Select(FactsOf)];

    public AccountRestrictions With(AccountId account, Restrictions restrictions)
    {
        var changed = restrictions == Restrictions.None
            ? restricted.Remove(account)
            : restricted.SetItem(account, restrictions);
        return changed == restricted ? this : new AccountRestrictions(changed);
    }
}
