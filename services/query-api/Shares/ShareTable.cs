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
    /// <summary>The slot that no link has.</summary>
    public const int NoLink = 0;

    private readonly Dictionary<long, IndexedAccount> _accounts = [];
    private readonly Dictionary<long, HashSet<long>> _privateByOwner = [];
    private readonly Dictionary<long, int> _linkSlots = [];
    private readonly Dictionary<ShareTraits, int> _traitSlots = [];

    public ShareRuns ByAccount { get; } = new();

    public List<long> LinkIds { get; } = [NoLink];

    public List<ShareTraits> Traits { get; } = [];

    /// <summary>The accounts that have any restriction. It is immutable, so it can be used outside the guard.</summary>
    public ImmutableDictionary<long, Restrictions> Restricted { get; private set; } = [];

    public IndexedAccount Account(long id) => _accounts.GetValueOrDefault(id, IndexedAccount.Unknown);

    public int SlotOf(long link) => _linkSlots.GetValueOrDefault(link, NoLink);

    public IEnumerable<long> PrivateTo(long member) => _privateByOwner.GetValueOrDefault(member) ?? [];

    public void Put(Account stored)
    {
        var restrictions = stored.Restrictions | (stored.IsInactive ? Restrictions.Hidden : Restrictions.None);
        var account = _accounts[stored.Id] = new(stored.Did, restrictions, stored.OwnerId is null ? null : ProfileOf(stored));
        ByAccount.Describe(stored.Id, account);
        Restricted = restrictions == Restrictions.None ? Restricted.Remove(stored.Id) : Restricted.SetItem(stored.Id, restrictions);
        if (stored.OwnerId is { } owner)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(_privateByOwner, owner, out _) ??= []).Add(stored.Id);
        }
    }

    /// <summary>Replaces all of an account's shares.</summary>
    public void Put(long accountId, IEnumerable<Share> shares) => ByAccount.Replace(accountId, Account(accountId), shares.Column(Index));

    private static Profile ProfileOf(Account stored) => new()
    {
        Did = stored.Did,
        Handle = stored.Handle ?? "",
        DisplayName = stored.DisplayName ?? "",
        AvatarUrl = stored.AvatarUrl ?? "",
    };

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

    private IndexedShare Index(Share share)
    {
        ShareTraits traits =
            new(share.ViaId, share.ViaSecondId, share.Language ?? "", share.Kind == ShareKind.Repost, share.Restrictions);
        return new(share.SharedAt.UtcTicks, Slot(share.LinkId, LinkIds, _linkSlots), Slot(traits, Traits, _traitSlots));
    }
}
