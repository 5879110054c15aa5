using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Links;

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

    /// <summary>Whether the scope takes in accounts of this degree, which is unspecified outside the network.</summary>
    public bool Covers(Degree degree) => Scope switch
    {
        Scope.Global => true,
        Scope.Follows => degree == Degree.First,
        Scope.Extended => degree == Degree.Second,
        _ => degree != Degree.Unspecified,
    };

    public int ScoreOf(long account, Degree degree, int sourceCount)
    {
        var score = NetworkScore.Of(degree, sourceCount, Scope, Weighting);
        return Interests is null ? score : NetworkScore.Personal(score, Interests.Interaction(account, Now));
    }

    // A viewer knows a Mastodon sharer by its URL, and blocks or mutes that.
    public bool Admits(long? accountId, ShareTable table) => accountId is not { } id
        || (table.Account(id) is var account
            && Audience.Admits(account.OwnProfile is null ? id : NameId.Of(account.Did), account.Restrictions));
}
