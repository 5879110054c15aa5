using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>An account in the <see cref="ShareTable"/>, with its shares, newest first.</summary>
internal sealed class IndexedAccount(long id)
{
    public long Id { get; } = id;

    public string Did { get; set; } = "";

    /// <summary>An inactive account has <see cref="Restrictions.Hidden"/>.</summary>
    public Restrictions Restrictions { get; set; }

    /// <summary>Set for a Mastodon account, which counts for one member alone.</summary>
    public PrivateSharer? Private { get; set; }

    public IndexedShare[] Shares { get; private set; } = [];

    /// <summary>The time of its latest share, which tells whether any is in a window without a look at them.</summary>
    public long NewestTicks { get; private set; } = long.MinValue;

    /// <summary>Whether it shared some link more than once. Few do, and the others' shares are counted without a check for it.</summary>
    public bool RepeatsLinks { get; private set; }

    public void Replace(IndexedShare[] shares)
    {
        shares.AsSpan().Sort((a, b) => a.Link.CompareTo(b.Link));
        RepeatsLinks = shares.Zip(shares.Skip(1)).Any(pair => pair.First.Link == pair.Second.Link);
        shares.AsSpan().Sort((a, b) => b.Ticks.CompareTo(a.Ticks));
        (Shares, NewestTicks) = (shares, shares is [var newest, ..] ? newest.Ticks : long.MinValue);
    }
}

internal sealed record PrivateSharer(long Owner, Profile Profile);

/// <summary>A <see cref="Share"/> in 16 bytes. It holds no reference, so the garbage collector never reads a million of them.</summary>
/// <param name="Link">A slot in <see cref="ShareTable.LinkIds"/>.</param>
/// <param name="Traits">A slot in <see cref="ShareTable.Traits"/>.</param>
internal readonly record struct IndexedShare(long Ticks, int Link, int Traits);

/// <summary>All that a query may leave a share out for, other than its sharer and its time. Many shares have the same.</summary>
/// <param name="Languages">The post's, with spaces between.</param>
internal readonly record struct ShareTraits(
    IndexedAccount? Via, IndexedAccount? ViaSecond, string Languages, bool IsRepost, Restrictions Restrictions);
