using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>
/// All shares and their accounts, in memory. Shares are grouped by account, so that ranking a network reads only that
/// network's shares. Each link has a small number, its slot, so that a ranking can tally links in an array. This class
/// is not thread-safe; <see cref="ShareIndex"/> guards it.
/// </summary>
internal sealed class ShareTable
{
    /// <summary>A slot that no link has. Shares that do not count are tallied there, which saves a branch.</summary>
    public const int NoLink = 0;

    private readonly Dictionary<AccountId, IndexedAccount> _accounts = [];
    private readonly Dictionary<AccountId, HashSet<AccountId>> _mastodonAccountsByMember = [];
    private readonly Dictionary<LinkId, int> _linkSlots = [];
    private readonly Dictionary<ShareTraits, int> _traitsSlots = [];

    /// <summary>If there is no room for all shares, those up to this time are left out.</summary>
    public DateTimeOffset? Horizon { get; init; }

    public ShareRuns ByAccount { get; } = new();

    /// <summary>The link in each slot.</summary>
    public List<LinkId> LinkIds { get; } = [default];

    public LinkFacts Facts { get; } = new();

    /// <summary>Each distinct set of traits.</summary>
    public List<ShareTraits> Traits { get; } = [];

    public AccountRestrictions Restricted { get; private set; } = AccountRestrictions.None;

    public IndexedAccount AccountOf(AccountId id) => _accounts.GetValueOrDefault(id, IndexedAccount.Unknown);

    /// <summary>Returns the account as the visibility policy needs it.</summary>
    public AccountFacts FactsOf(AccountId id)
    {
        // A Mastodon account has a different id for each member, but viewers block or mute it by its URL.
        var account = AccountOf(id);
        return new AccountFacts(account.MastodonProfile is null ? id : AccountId.Of(account.Did), account.Restrictions);
    }

    /// <summary>Returns the link's slot, or <see cref="NoLink"/> if it has never been shared.</summary>
    public int SlotOf(LinkId link) => _linkSlots.GetValueOrDefault(link, NoLink);

    public IEnumerable<AccountId> MastodonAccountsOf(AccountId member) =>
        _mastodonAccountsByMember.GetValueOrDefault(member) ?? [];

    public void SetAccount(Account stored)
    {
        var account = IndexedAccount.Of(stored);
        _accounts[stored.Id] = account;
        ByAccount.SetOrdinary(stored.Id, account.IsOrdinary);
        Restricted = Restricted.With(stored.Id, account.Restrictions);

        if (stored.OwnerId is { } member)
        {
            _mastodonAccountsByMember.TryAdd(member, []);
            _mastodonAccountsByMember[member].Add(stored.Id);
        }
    }

    public void SetLink(LinkId id, IndexedLink link)
    {
        if (link.HeadlineKey != 0 || link.Kind != LinkKind.Page || SlotOf(id) != NoLink)
        {
            Facts.Set(GetOrAddSlot(id, LinkIds, _linkSlots), link);
        }
    }

    /// <summary>Replaces all of an account's shares.</summary>
    public void SetShares(AccountId account, IEnumerable<Share> shares) =>
        ByAccount.Replace(account, AccountOf(account).IsOrdinary, [.. ToIndexed(shares)]);

    /// <summary>Adds to an account's shares. One that the table already has is not added again.</summary>
    public void AddShares(AccountId account, IEnumerable<Share> shares)
    {
        var added = ToIndexed(shares).ToList();
        var known = ByAccount.SharesOf(account);
        var unknown = added.ToHashSet();
        foreach (var share in known)
        {
            unknown.Remove(share);
        }

        if (unknown.Count > 0)
        {
            ByAccount.Replace(account, AccountOf(account).IsOrdinary, [.. added.Where(unknown.Contains), .. known]);
        }
    }

    private static int GetOrAddSlot<T>(T value, List<T> values, Dictionary<T, int> slots)
        where T : notnull
    {
        if (!slots.TryGetValue(value, out var slot))
        {
            slot = values.Count;
            slots.Add(value, slot);
            values.Add(value);
        }

        return slot;
    }

    private IEnumerable<IndexedShare> ToIndexed(IEnumerable<Share> shares) =>
        shares.Where(share => Horizon is null || share.SharedAt > Horizon).Select(ToIndexed);

    private IndexedShare ToIndexed(Share share) => new(
        share.SharedAt.UtcTicks,
        GetOrAddSlot(share.LinkId, LinkIds, _linkSlots),
        GetOrAddSlot(ShareTraits.Of(share), Traits, _traitsSlots));
}
