using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>A checked request for top links: which shares count, and for how much.</summary>
/// <param name="Since">The start of the window.</param>
internal sealed record LinkQuery(
    Audience Audience, SecondDegree SecondDegree, Scope Scope, DateTimeOffset Since, DateTimeOffset Now)
{
    /// <summary>The end of the window, for a ranking as it stood at an earlier time.</summary>
    public DateTimeOffset Until { get; init; } = DateTimeOffset.MaxValue;

    public Weighting Weighting { get; init; }

    public LinkOrder Order { get; init; }

    /// <summary>Whether a story is one row, and no account may fill a page.</summary>
    public bool IsForReaders => Order is LinkOrder.Best or LinkOrder.NewestStories;

    /// <summary>
    /// In an order for readers, this leaves out what is not news, and has <see cref="MinShares"/> count only the
    /// <see cref="ReadersOrder.Support.Voices"/>. The result is no page, so one account may fill it.
    /// </summary>
    public bool NeedsIndependentSharers { get; init; }

    /// <summary>The viewer's DID, if the query is for an account.</summary>
    public string? ViewerDid { get; init; }

    /// <summary>Set for the personal order, and only then.</summary>
    public Interests? Interests { get; init; }

    public int MinShares { get; init; }

    public string? Language { get; init; }

    public bool ExcludeReposts { get; init; }

    /// <summary>The only links that may rank, where a domain or a search narrows them.</summary>
    public IReadOnlySet<LinkId>? Candidates { get; init; }

    /// <summary>Narrows the global scope to one list or custom feed.</summary>
    public SourceScope? Source { get; init; }

    /// <summary>Picks among the ranked links as a page is cut. It does not change their order.</summary>
    public Func<CountedLink, bool>? Filter { get; init; }

    public bool IncludeComments { get; init; }

    /// <summary>Tells whether the scope takes in an account, whose degree is unspecified outside the network.</summary>
    public bool Covers(AccountId account, Degree degree) => Scope switch
    {
        Scope.Global => Source?.Accounts.Contains(account) ?? true,
        Scope.Follows => degree == Degree.First,
        Scope.Extended => degree == Degree.Second,
        _ => degree != Degree.Unspecified,
    };

    public Degree DegreeOf(AccountId account)
    {
        if (Audience.Viewer.Follows.Contains(account))
        {
            return Degree.First;
        }

        return SecondDegree.Accounts.Contains(account) ? Degree.Second : Degree.Unspecified;
    }

    /// <summary>Returns what an account adds to each link that it shared.</summary>
    public int ScoreOf(AccountId account, Degree degree, int sourceCount)
    {
        var score = NetworkScore.Of(degree, sourceCount, Scope, Weighting);
        return Interests is null ? score : NetworkScore.Personal(score, Interests.InteractionWith(account, Now));
    }
}
