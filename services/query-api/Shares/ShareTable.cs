using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>
/// Every share, by account, so that ranking a network reads only that network's shares and only those inside the window. Links are
/// numbered densely, so that a ranking tallies them in an array. It is not thread-safe: <see cref="ShareIndex"/> guards it.
/// </summary>
internal sealed class ShareTable
{
    private readonly Dictionary<long, IndexedAccount> _accounts = [];
    private readonly Dictionary<long, HashSet<IndexedAccount>> _privateByOwner = [];
    private readonly Dictionary<long, int> _linkSlots = [];
    private readonly Dictionary<ShareTraits, int> _traitSlots = [];

    public List<long> LinkIds { get; } = [];

    public List<ShareTraits> Traits { get; } = [];

    /// <summary>The accounts that have any restriction. It is immutable, so it can be used outside the guard.</summary>
    public ImmutableDictionary<long, Restrictions> Restricted { get; private set; } = [];

    public int ShareCount { get; private set; }

    public Dictionary<long, IndexedAccount>.ValueCollection Accounts => _accounts.Values;

    public IndexedAccount? Find(long account) => _accounts.GetValueOrDefault(account);

    public int? SlotOf(long link) => _linkSlots.TryGetValue(link, out var slot) ? slot : null;

    public IEnumerable<IndexedAccount> PrivateTo(long member) => _privateByOwner.GetValueOrDefault(member) ?? [];

    public void Put(Account stored)
    {
        var account = Entry(stored.Id);
        account.Did = stored.Did;
        account.Restrictions = stored.Restrictions | (stored.IsInactive ? Restrictions.Hidden : Restrictions.None);
        Restricted = account.Restrictions == Restrictions.None
            ? Restricted.Remove(account.Id)
            : Restricted.SetItem(account.Id, account.Restrictions);
        if (stored.OwnerId is { } owner)
        {
            account.Private = new(owner, new Profile
            {
                Did = stored.Did,
                Handle = stored.Handle ?? "",
                DisplayName = stored.DisplayName ?? "",
                AvatarUrl = stored.AvatarUrl ?? "",
            });
            (CollectionsMarshal.GetValueRefOrAddDefault(_privateByOwner, owner, out _) ??= []).Add(account);
        }
    }

    /// <summary>Replaces all of an account's shares.</summary>
    public void Put(long accountId, IEnumerable<Share> shares)
    {
        var account = Entry(accountId);
        ShareCount -= account.Shares.Length;
        account.Replace(shares.Column(share =>
            new IndexedShare(share.SharedAt.UtcTicks, Slot(share.LinkId, LinkIds, _linkSlots), Slot(TraitsOf(share), Traits, _traitSlots))));
        ShareCount += account.Shares.Length;
    }

    private static int Slot<T>(T value, List<T> values, Dictionary<T, int> slots) where T : notnull
    {
        ref var slot = ref CollectionsMarshal.GetValueRefOrAddDefault(slots, value, out var isKnown);
        if (!isKnown)
        {
            slot = values.Count;
            values.Add(value);
        }

        return slot;
    }

    private IndexedAccount Entry(long id) => CollectionsMarshal.GetValueRefOrAddDefault(_accounts, id, out _) ??= new(id);

    private ShareTraits TraitsOf(Share share) => new(
        share.ViaId is { } via ? Entry(via) : null,
        share.ViaSecondId is { } second ? Entry(second) : null,
        share.Language ?? "",
        share.Kind == ShareKind.Repost,
        share.Restrictions);
}
