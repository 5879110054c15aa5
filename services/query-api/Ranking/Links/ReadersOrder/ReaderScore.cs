namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>Why a link is not news, if it is not.</summary>
internal enum NotNews
{
    None,
    HomePage,
    Profile,

    /// <summary>It only ever stands beside other, differing links, as the links in a signature do.</summary>
    Footer,

    /// <summary>The same accounts post it day after day.</summary>
    Standing,
}

/// <summary>The rules of the reader's order. A follow's ordinary share is worth 1.</summary>
internal static class ReaderScore
{
    /// <summary>What is left of the score of a link that is not news.</summary>
    public const float NotNewsFactor = 0.05f;

    /// <summary>An account can share this many links in a day, and lend each its whole weight.</summary>
    public const int LinksPerDay = 50;

    /// <summary>An account that shares a link again after this long has made a habit of it.</summary>
    public static readonly TimeSpan HabitGap = TimeSpan.FromHours(20);

    private const int CompaniesOfAFooter = 3;

    /// <summary>
    /// Returns the part of its weight that an account lends to each link: a quarter at 100 links a day.
    /// </summary>
    public static float ForVolume(int linksPerDay)
    {
        var part = (float)LinksPerDay / Math.Max(linksPerDay, LinksPerDay);
        return part * part;
    }

    /// <summary>
    /// Returns what one follow lends to a link for the second-degree shares that come through them. The first few
    /// count nearly in full, and no number of them reaches what the follow's own share would be.
    /// </summary>
    /// <param name="gathered">The sum of the parts of those shares that come through this follow.</param>
    /// <param name="ownWeight">What the follow's own share would be, less if they follow very many accounts.</param>
    public static float ThroughFollow(float gathered, float ownWeight) => ownWeight * gathered / (1 + gathered);

    /// <param name="sharers">All of the link's sharers.</param>
    /// <param name="besideOthers">Those who put it beside other links.</param>
    /// <param name="companies">How many different sets of other links those were.</param>
    public static bool IsFooter(int sharers, int besideOthers, int companies) =>
        companies >= CompaniesOfAFooter && besideOthers * 5 >= sharers * 4;

    /// <param name="habitual">The sharers who had also shared it <see cref="HabitGap"/> before.</param>
    public static bool IsStanding(int sharers, int habitual) => habitual * 2 > sharers;
}
