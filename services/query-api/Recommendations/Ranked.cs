using System.Runtime.InteropServices;

namespace Weir.QueryApi.Recommendations;

[Flags]
internal enum Reasons
{
    None = 0,
    MadeByFollow = 1,
    AddedByFollow = 2,
    MadeNearby = 4,
    Similar = 8,
    Nearest = 16,
    Saved = 32,
    Interaction = 64,
}

/// <summary>An item's place in a ranking. A list of these is what is kept between pages, so social proof is computed once.</summary>
/// <param name="AddedBy">The followed account that it came through, when that is not its creator.</param>
/// <param name="Engagers">How many accounts within two follows engaged with it.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Ranked(long Id, long AddedBy, double Score, Reasons Reasons, int Engagers)
{
    private static readonly (Reasons Reason, string Words)[] Wording =
    [
        (Reasons.MadeByFollow, "From an account that you follow"),
        (Reasons.AddedByFollow, "Added by an account that you follow"),
        (Reasons.MadeNearby, "From an account that your follows follow"),
        (Reasons.Similar, "The same people engaged with this and with the anchor"),
        (Reasons.Nearest, "Close to the anchor by embedding"),
        (Reasons.Saved, "You saved it"),
        (Reasons.Interaction, "You interact with its creator"),
    ];

    public List<string> Explain()
    {
        var reasons = Reasons;
        List<string> words = [.. Wording.Where(entry => reasons.HasFlag(entry.Reason)).Select(entry => entry.Words)];
        if (Engagers > 0)
        {
            words.Add($"{Engagers} {(Engagers == 1 ? "account" : "accounts")} in your network engaged with it");
        }

        return words;
    }
}
