using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>An account whose shares count in a query. It copies what the ranking reads, to spare that a trip to the account.</summary>
/// <param name="Score">What it adds to each link that it shared. See <see cref="NetworkScore"/>.</param>
internal readonly record struct CountedSharer(IndexedAccount Account, Degree Degree, int SourceCount, int Score)
{
    public long Id { get; } = Account.Id;

    public IndexedShare[] Shares { get; } = Account.Shares;

    public bool RepeatsLinks { get; } = Account.RepeatsLinks;
}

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

    public IEnumerable<long> ExcludedLinks => Viewer.Excluded.Concat(MergedExclusions.Ids);

    /// <summary>Writes the accounts in the scope that the audience admits and that have a share in the window, and counts them.</summary>
    public int FindSharers(ShareTable table, CountedSharer[] sharers)
    {
        var (count, since) = (0, Since.UtcTicks);
        if (Scope == Scope.Global)
        {
            foreach (var account in table.Accounts.Where(account => account.Private is null))
            {
                var index = SecondDegree.Accounts.IndexOf(account.Id);
                Consider(account, Viewer.Follows.Contains(account.Id) ? Degree.First : index >= 0 ? Degree.Second : default, index);
            }

            return count;
        }

        if (Scope != Scope.Extended)
        {
            foreach (var account in Viewer.Follows.Ids.Select(table.Find).Concat(table.PrivateTo(Viewer.Id)).Distinct())
            {
                Consider(account, Degree.First, secondDegreeIndex: -1);
            }
        }

        // The copy of the second degree can be a moment older than that of the follows.
        var second = Scope == Scope.Follows ? [] : SecondDegree.Accounts.Ids;
        for (var index = 0; index < second.Count; index++)
        {
            Consider(Viewer.Follows.Contains(second[index]) ? null : table.Find(second[index]), Degree.Second, index);
        }

        return count;

        void Consider(IndexedAccount? account, Degree degree, int secondDegreeIndex)
        {
            if (account is null || account.NewestTicks < since || !Admits(account))
            {
                return;
            }

            var sources = degree == Degree.Second ? SecondDegree.SourceCountAt(secondDegreeIndex) : 0;
            var score = NetworkScore.Of(degree, sources, Scope, Weighting);
            score = Interests is null ? score : NetworkScore.Personal(score, Interests.Interaction(account.Id, Now));
            sharers[count++] = new(account, degree, sources, score);
        }
    }

    // A viewer knows a Mastodon sharer by its URL, and blocks or mutes that.
    public bool Admits(IndexedAccount account) =>
        Audience.Admits(account.Private is null ? account.Id : NameId.Of(account.Did), account.Restrictions);
}
