using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Recommendations.Voting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>
/// The inputs of one ranking of recommendations, and the pure rules that every formula shares: which candidates are
/// excluded, and how the scored ones are filtered, ordered and spread.
/// </summary>
/// <param name="Anchor">The item that the results are to resemble, for the profiles that need one.</param>
internal sealed record RankingRun(
    RankingProfile Profile,
    RecommendationFilter Filter,
    Audience Audience,
    AccountRestrictions Restrictions,
    ItemId? Anchor,
    DateTimeOffset Now)
{
    public Interests Interests { get; init; } = Interests.None;

    public SocialProof Proof { get; init; } = SocialProof.None;

    /// <summary>Each item's similarity to the anchor by engagement.</summary>
    public Dictionary<ItemId, float> Similar { get; init; } = [];

    /// <summary>Each item's cosine with the anchor's embedding.</summary>
    public Dictionary<ItemId, float> Nearest { get; init; } = [];

    /// <summary>The candidates and links that the viewer has ever liked, shared, saved, finished or added.</summary>
    public IdSet<ItemId> Endorsed { get; init; }

    /// <summary>The candidates and links that the viewer is not interested in.</summary>
    public IdSet<ItemId> Rejected { get; init; }

    public Viewer Viewer => Audience.Viewer;

    public bool ExcludesSeen => Filter.Unseen || (Profile.ExcludeSeen && !AsksForSeen);

    // A viewer has seen whatever they saved or liked, so asking for those overrides the profile.
    private bool AsksForSeen => Filter.Saved || Filter.Liked;

    /// <param name="items">An item may come more than once. Its best score stands.</param>
    public List<ScoredItem> Order(IEnumerable<ScoredItem> items) =>
    [
        .. items.Where(item => item.Ranked.HasReason && PassesFilter(item))
            .OrderByDescending(item => item.Ranked.Score)
            .ThenByDescending(item => item.Candidate.Time)
            .ThenBy(item => item.Candidate.Id)
            .DistinctBy(item => item.Candidate.Id),
    ];

    public RankedItem[] Spread(List<ScoredItem> ordered)
    {
        var spread = Diversity.Spread(
            ordered,
            item => item.Candidate.From,
            item => item.Candidate.Sites.FirstOrDefault(),
            Profile.MaxPerCreator,
            Profile.MaxPerDomain);
        return [.. spread.Select(item => item.Ranked)];
    }

    /// <summary>Applies those rules that need nothing but the item's id.</summary>
    public bool IsWanted(ItemId item) =>
        IsNew(item)
        && (!Filter.Saved || Viewer.Saved.Contains(item))
        && (!Filter.Liked || Interests.Liked.Contains(item));

    /// <summary>False for the anchor, and for what the viewer has excluded or has had enough of.</summary>
    public bool IsNew(ItemId item)
    {
        if (item == Anchor || !Audience.AllowsItem(item) || (Profile.Saved == 0 && Rejected.Contains(item)))
        {
            return false;
        }

        var excludesEndorsed = ExcludesSeen || (Profile.Discovers && !AsksForSeen);
        return !(excludesEndorsed && Endorsed.Contains(item)) && !(ExcludesSeen && Interests.Seen.Contains(item));
    }

    /// <summary>True when the viewer made the item or is done with it, and so with every post of its link.</summary>
    public bool IsSpent(CandidateItem item) =>
        !IsNew(item.Id) || (Profile.Discovers && item.Creator is not null && item.Creator == Viewer.Id);

    public bool IsEligible(CandidateItem item) =>
        !IsSpent(item) && IsWanted(item.Id) && Audience.Allows(item.ToFacts(Restrictions));

    public bool IsAllowed(AccountId account) => Audience.AllowsAccount(Restrictions.FactsOf(account));

    public bool IsFromFollow(CandidateItem item) => item.From is { } from && Viewer.Follows.Contains(from);

    public bool IsFromNearby(CandidateItem item) => item.From is { } from && Proof.IsNearby(from);

    public double WeightOfFollow(AccountId follow) => VoterRule.OfFollow(Interests.InteractionWith(follow, Now));

    private bool PassesFilter(ScoredItem scored)
    {
        var item = scored.Candidate;
        var isFollowed = IsFromFollow(item);
        var isInGraph = isFollowed || scored.Ranked.Engagers > 0 || IsFromNearby(item);
        var isNewCreator = item.From is { } from && !isFollowed && !Interests.Creators.Contains(from);
        return (!Filter.Followed || isFollowed)
            && (!Filter.SocialGraph || isInGraph)
            && (!Filter.NewCreator || isNewCreator);
    }
}
