using System.Runtime.InteropServices;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>
/// An item's place in a ranking. A list of these is stored as bytes between pages, so that social proof is computed
/// once. The layout is therefore fixed, and shared with replicas of other releases.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct RankedItem(ItemId id, AccountId? addedBy, double score, Reasons reasons, int engagers)
{
    private static readonly (Reasons Reason, string Text)[] Wording =
    [
        (Reasons.MadeByFollow, "From an account that you follow"),
        (Reasons.AddedByFollow, "Added by an account that you follow"),
        (Reasons.MadeNearby, "From an account that your follows follow"),
        (Reasons.SharedTaste, "People who like what you like engaged with it"),
        (Reasons.Similar, "The same people engaged with this and with the anchor"),
        (Reasons.Nearest, "Close to the anchor by embedding"),
        (Reasons.Saved, "You saved it"),
        (Reasons.Interaction, "You interact with its creator"),
        (Reasons.Popular, "Popular here"),
        (Reasons.Recent, "Recently added"),
    ];

    private readonly ItemId _id = id;
    private readonly long _addedBy = addedBy.ToField();
    private readonly double _score = score;
    private readonly Reasons _reasons = reasons;
    private readonly int _engagers = engagers;

    public ItemId Id => _id;

    /// <summary>The followed account that it came through, when that is not its creator.</summary>
    public AccountId? AddedBy => ProtoIds.Optional<AccountId>(_addedBy);

    public double Score => _score;

    /// <summary>How many accounts within two follows engaged with it.</summary>
    public int Engagers => _engagers;

    /// <summary>False for a candidate that none of the profile's sources speaks for.</summary>
    public bool HasReason => _reasons != Reasons.None || _engagers > 0;

    public RankedItem Times(double factor) => new(_id, AddedBy, _score * factor, _reasons, _engagers);

    /// <summary>Returns the reasons in words.</summary>
    public IEnumerable<string> Explain()
    {
        foreach (var (reason, text) in Wording)
        {
            if (_reasons.HasFlag(reason))
            {
                yield return text;
            }
        }

        if (_engagers > 0)
        {
            yield return $"{_engagers} {(_engagers == 1 ? "account" : "accounts")} in your network engaged with it";
        }
    }
}
