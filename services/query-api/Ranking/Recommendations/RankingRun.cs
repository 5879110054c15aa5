using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>
/// The inputs of one ranking of recommendations, and the pure rules that turn candidates into an order: exclude,
/// score, filter and diversify.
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
    /// <summary>
    /// A follow alone starts an interaction weight at 0.1, which is not yet worth giving as a reason.
    /// </summary>
    private const double NotableInteraction = 0.11;

    public Interests Interests { get; init; } = Interests.None;

    public SocialProof Proof { get; init; } = SocialProof.None;

    /// <summary>Each item's similarity to the anchor by engagement.</summary>
    public Dictionary<ItemId, float> Similar { get; init; } = [];

    /// <summary>Each item's cosine with the anchor's embedding.</summary>
    public Dictionary<ItemId, float> Nearest { get; init; } = [];

    public Viewer Viewer => Audience.Viewer;

    /// <param name="candidates">An item may come more than once. Its best score stands.</param>
    public RankedItem[] Rank(IEnumerable<CandidateItem> candidates)
    {
        var nearby = Proof.Accounts.Select(account => new AccountId(account.Id.Value)).ToHashSet();
        var scored = candidates
            .Where(IsEligible)
            .Select(candidate => (Candidate: candidate, Ranked: Score(candidate, nearby)))
            .Where(item => item.Ranked.HasReason && PassesFilter(item.Candidate, item.Ranked, nearby))
            .OrderByDescending(item => item.Ranked.Score)
            .ThenByDescending(item => item.Candidate.Time)
            .ThenBy(item => item.Candidate.Id)
            .DistinctBy(item => item.Candidate.Id)
            .ToList();

        var spread = Diversity.Spread(
            scored,
            item => item.Candidate.From,
            item => item.Candidate.Sites.FirstOrDefault(),
            Profile.MaxPerCreator,
            Profile.MaxPerDomain);
        return [.. spread.Select(item => item.Ranked)];
    }

    /// <summary>Applies those rules that need nothing but the item's id.</summary>
    public bool IsWanted(ItemId item)
    {
        if (item == Anchor || !Audience.AllowsItem(item))
        {
            return false;
        }

        if ((Filter.Saved && !Viewer.Saved.Contains(item)) || (Filter.Liked && !Interests.Liked.Contains(item)))
        {
            return false;
        }

        // A viewer has seen whatever they saved or liked, so asking for those overrides the profile.
        var excludeSeen = Filter.Unseen || (Profile.ExcludeSeen && !Filter.Saved && !Filter.Liked);
        return !(excludeSeen && Interests.Seen.Contains(item));
    }

    public bool IsAllowed(AccountId account) => Audience.AllowsAccount(Restrictions.FactsOf(account));

    private bool IsEligible(CandidateItem item)
    {
        // The social graph leads back to the viewer's own items, through the accounts that engaged with them.
        var isOwn = Profile.SocialGraph > 0 && item.Creator is not null && item.Creator == Viewer.Id;
        return !isOwn && IsWanted(item.Id) && Audience.Allows(item.ToFacts(Restrictions));
    }

    private bool PassesFilter(CandidateItem item, RankedItem ranked, HashSet<AccountId> nearby)
    {
        var isFollowed = IsFromFollow(item);
        var isInGraph = isFollowed || ranked.Engagers > 0 || IsFromNearby(item, nearby);
        var isNewCreator = item.From is { } from && !isFollowed && !Interests.Creators.Contains(from);
        return (!Filter.Followed || isFollowed)
            && (!Filter.SocialGraph || isInGraph)
            && (!Filter.NewCreator || isNewCreator);
    }

    private RankedItem Score(CandidateItem item, HashSet<AccountId> nearby)
    {
        var proof = Proof.Of(item.Id);
        var isFollowed = IsFromFollow(item);
        var sources = new BestSource();

        if (isFollowed)
        {
            sources.Add(Profile.Follows, item.AddedBy is null ? Reasons.MadeByFollow : Reasons.AddedByFollow);
        }

        if (item.AddedBy is null && IsFromNearby(item, nearby))
        {
            sources.Add(Profile.SocialGraph, isFollowed ? Reasons.MadeByFollow : Reasons.MadeNearby);
        }

        if (proof.Engagers > 0)
        {
            // The number of engagers is this source's reason.
            sources.Add(Math.Max(Profile.SocialGraph, Profile.Engaged * proof.Score), Reasons.None);
        }

        if (Viewer.Saved.Contains(item.Id))
        {
            sources.Add(Profile.Saved, Reasons.Saved);
        }

        sources.Add(Profile.Similar * Similar.GetValueOrDefault(item.Id), Reasons.Similar);
        sources.Add(Profile.Nearest * Nearest.GetValueOrDefault(item.Id), Reasons.Nearest);

        var interaction = Profile.InteractionBoost > 0 && item.From is { } from
            ? Interests.InteractionWith(from, Now)
            : 0;
        var score = (sources.Score * Freshness(item.Time))
            + (Profile.InteractionBoost * interaction)
            + (Profile.SocialProofBoost * proof.Score);
        var reasons = interaction >= NotableInteraction ? sources.Reasons | Reasons.Interaction : sources.Reasons;
        return new RankedItem(item.Id, item.AddedBy, score, reasons, proof.Engagers);
    }

    private double Freshness(DateTimeOffset time)
    {
        var ageHours = Math.Max(0, (Now - time).TotalHours);
        return Profile.HalfLifeHours == 0 ? 1 : double.Exp2(-ageHours / Profile.HalfLifeHours);
    }

    private bool IsFromFollow(CandidateItem item) => item.From is { } from && Viewer.Follows.Contains(from);

    private static bool IsFromNearby(CandidateItem item, HashSet<AccountId> nearby) =>
        item.From is { } from && nearby.Contains(from);

    /// <summary>
    /// Keeps the highest score that any source gives an item, and the reasons of all that give it any.
    /// </summary>
    private sealed class BestSource
    {
        public double Score { get; private set; }

        public Reasons Reasons { get; private set; }

        public void Add(double score, Reasons reason)
        {
            if (score > 0)
            {
                Score = Math.Max(Score, score);
                Reasons |= reason;
            }
        }
    }
}
