using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>An account whose shares count in a query.</summary>
/// <param name="Score">What it adds to each link that it shared. See <see cref="NetworkScore"/>.</param>
internal readonly record struct CountedSharer(IndexedAccount Account, Degree Degree, int SourceCount, int Score);

/// <summary>Which shares count, and for how much.</summary>
internal sealed record LinkQuery(Audience Audience, SecondDegree SecondDegree, Scope Scope, DateTimeOffset Since, DateTimeOffset Now)
{
    /// <summary>The end of the window, for a ranking as it stood at some earlier time.</summary>
    public DateTimeOffset Until { get; init; } = DateTimeOffset.MaxValue;

    public Weighting Weighting { get; init; }

    public LinkOrder Order { get; init; }

    /// <summary>Needed for the personal order.</summary>
    public Interests? Interests { get; init; }

    public int MinShares { get; init; }

    public string? Language { get; init; }

    public bool ExcludeReposts { get; init; }

    /// <summary>The only links that may rank, when a domain or a search narrows them.</summary>
    public IReadOnlySet<long>? Candidates { get; init; }

    /// <summary>The links that those the viewer blocked or hid have since been merged into.</summary>
    public IdSet MergedExclusions { get; init; }

    public Viewer Viewer => Audience.Viewer;

    public bool Excludes(long link) => Viewer.ExcludesItem(link) || MergedExclusions.Contains(link);

    /// <summary>The accounts in the scope that the audience admits and that have a share in the window.</summary>
    public List<CountedSharer> SharersIn(ShareTable table)
    {
        List<CountedSharer> sharers = [];
        if (Scope == Scope.Global)
        {
            foreach (var account in table.Accounts)
            {
                Consider(account.Private is null ? account : null, SecondDegree.Accounts.IndexOf(account.Id));
            }

            return sharers;
        }

        if (Scope != Scope.Extended)
        {
            foreach (var account in Viewer.Follows.Ids.Select(table.Find).Concat(table.PrivateTo(Viewer.Id)))
            {
                Consider(account, secondDegreeIndex: -1);
            }
        }

        // The copy of the second degree can be a moment older than that of the follows.
        var second = Scope == Scope.Follows ? [] : SecondDegree.Accounts.Ids;
        for (var index = 0; index < second.Count; index++)
        {
            Consider(Viewer.Follows.Contains(second[index]) ? null : table.Find(second[index]), index);
        }

        return sharers;

        void Consider(IndexedAccount? account, int secondDegreeIndex)
        {
            if (account is not { Shares: [var newest, ..] } || newest.Ticks < Since.UtcTicks || !Admits(account))
            {
                return;
            }

            var degree = account.Private is not null || Viewer.Follows.Contains(account.Id) ? Degree.First
                : secondDegreeIndex >= 0 ? Degree.Second
                : Degree.Unspecified;
            var sources = degree == Degree.Second ? SecondDegree.SourceCountAt(secondDegreeIndex) : 0;
            var score = NetworkScore.Of(degree, sources, Scope, Weighting);
            sharers.Add(new(
                account,
                degree,
                sources,
                Interests is null ? score : NetworkScore.Personal(score, Interests.Interaction(account.Id, Now))));
        }
    }

    /// <summary>Whether a share since the start of the window, by a counted sharer, counts.</summary>
    public bool Counts(in IndexedShare share, ShareTable table) =>
        share.Ticks <= Until.UtcTicks
        && (share.Restrictions & (int)Audience.Unwanted) == 0
        && !(ExcludeReposts && share.IsRepost)
        && (share.Via is null || Admits(share.Via))
        && (share.ViaSecond is null || Admits(share.ViaSecond))
        && (Language is null || Phrases.Occurs(Language, table.Languages[share.Languages]));

    // A viewer knows a Mastodon sharer by its URL, and blocks or mutes that.
    private bool Admits(IndexedAccount account) =>
        Audience.Admits(account.Private is null ? account.Id : NameId.Of(account.Did), account.Restrictions);
}
