using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>An account in the <see cref="ShareTable"/>, with its shares, newest first.</summary>
internal sealed class IndexedAccount(long id)
{
    private long _newest = long.MinValue;
    private long _oldest = long.MinValue;
    private int _count;

    public long Id { get; } = id;

    public string Did { get; set; } = "";

    /// <summary>An inactive account has <see cref="Restrictions.Hidden"/>.</summary>
    public Restrictions Restrictions { get; set; }

    /// <summary>Set for a Mastodon account, which counts for one member alone.</summary>
    public PrivateSharer? Private { get; set; }

    public IndexedShare[] Shares { get; private set; } = [];

    public void Replace(IndexedShare[] shares)
    {
        shares.AsSpan().Sort((a, b) => b.Ticks.CompareTo(a.Ticks));
        (Shares, _count) = (shares, shares.Length);
        (_newest, _oldest) = shares is [] ? (long.MinValue, long.MinValue) : (shares[0].Ticks, shares[^1].Ticks);
    }

    /// <summary>How many of its shares are from this time or later. The array is read only if the time falls among them.</summary>
    public int CountSince(long ticks)
    {
        var count = _oldest >= ticks ? _count : 0;
        while (_newest >= ticks && count < _count && Shares[count].Ticks >= ticks)
        {
            count++;
        }

        return count;
    }
}

internal sealed record PrivateSharer(long Owner, Profile Profile);

/// <summary>A <see cref="Share"/> in 32 bytes.</summary>
/// <param name="Link">A slot in <see cref="ShareTable.LinkIds"/>.</param>
/// <param name="Languages">A slot in <see cref="ShareTable.Languages"/>.</param>
internal readonly record struct IndexedShare(
    long Ticks, IndexedAccount? Via, IndexedAccount? ViaSecond, int Link, ushort Languages, bool IsRepost, byte Restrictions);

/// <summary>
/// Every share, by account, so that ranking a network reads only that network's shares and only those inside the window. Links are
/// numbered densely, so that a ranking tallies them in an array. It is not thread-safe: <see cref="ShareIndex"/> guards it.
/// </summary>
internal sealed class ShareTable
{
    private readonly Dictionary<long, IndexedAccount> _accounts = [];
    private readonly Dictionary<long, HashSet<IndexedAccount>> _privateByOwner = [];
    private readonly Dictionary<long, int> _linkSlots = [];
    private readonly Dictionary<string, ushort> _languageSlots = new() { [""] = 0 };

    public List<long> LinkIds { get; } = [];

    /// <summary>Each entry is the languages of some post, with spaces between.</summary>
    public List<string> Languages { get; } = [""];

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
        account.Replace(shares.Column(share => new IndexedShare(
            share.SharedAt.UtcTicks,
            share.ViaId is { } via ? Entry(via) : null,
            share.ViaSecondId is { } second ? Entry(second) : null,
            LinkSlot(share.LinkId),
            LanguageSlot(share.Language ?? ""),
            share.Kind == ShareKind.Repost,
            (byte)share.Restrictions)));
        ShareCount += account.Shares.Length;
    }

    private IndexedAccount Entry(long id) => CollectionsMarshal.GetValueRefOrAddDefault(_accounts, id, out _) ??= new(id);

    private int LinkSlot(long link)
    {
        if (_linkSlots.TryAdd(link, LinkIds.Count))
        {
            LinkIds.Add(link);
        }

        return _linkSlots[link];
    }

    // Real posts use a few hundred combinations. Past the last slot, a made-up one reads as no language.
    private ushort LanguageSlot(string languages)
    {
        if (Languages.Count < ushort.MaxValue && _languageSlots.TryAdd(languages, (ushort)Languages.Count))
        {
            Languages.Add(languages);
        }

        return _languageSlots.GetValueOrDefault(languages);
    }
}
