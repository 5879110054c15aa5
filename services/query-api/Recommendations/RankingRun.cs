using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.QueryApi.Graph;
using Weir.QueryApi.Links;
using Weir.QueryApi.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Recommendations;

/// <summary>One ranking's inputs, and the rules that turn candidates into an order: exclude, score, diversify.</summary>
/// <param name="Restricted">The accounts that have any restriction.</param>
internal sealed record RankingRun(
    RankingProfile Profile,
    RecommendationFilter Filter,
    Audience Audience,
    IReadOnlyDictionary<long, Restrictions> Restricted,
    long Anchor,
    DateTimeOffset Now)
{
    // A follow alone starts an interaction weight at 0.1, which is not yet a habit.
    private const double NotableInteraction = 0.11;

    public Interests Interests { get; init; } = Interests.None;

    public SocialProof Proof { get; init; } = SocialProof.None;

    public Dictionary<long, float> Similar { get; init; } = [];

    public Dictionary<long, float> Nearest { get; init; } = [];

    public Viewer Viewer => Audience.Viewer;

    public List<Ranked> Rank(IEnumerable<Candidate> candidates)
    {
        var nearby = Proof.Accounts.Select(account => account.Id).ToHashSet();
        var scored = candidates
            .Where(item => Wants(item.Id) && Admits(item))
            .Select(item => (Item: item, Ranked: Score(item, nearby)))
            .Where(entry => Passes(entry.Item, entry.Ranked, nearby))
            .OrderByDescending(entry => entry.Ranked.Score).ThenByDescending(entry => entry.Item.Time).ThenBy(entry => entry.Item.Id)
            .DistinctBy(entry => entry.Item.Id)
            .ToList();
        return Diversity.Spread(
            scored, entry => AccountOf(entry.Item), entry => entry.Item.Sites.Split(' ')[0], Profile.MaxPerCreator, Profile.MaxPerDomain)
            .ConvertAll(entry => entry.Ranked);
    }

    /// <summary>What can be told from an item's id alone.</summary>
    public bool Wants(long item) =>
        item != Anchor && !Viewer.ExcludesItem(item)
        && (!Filter.Saved || Viewer.Saved.Contains(item))
        && (!Filter.Liked || Interests.Liked.Contains(item))
        && !((Filter.Unseen || (Profile.ExcludeSeen && !Filter.Saved && !Filter.Liked)) && Interests.Seen.Contains(item));

    /// <summary>0 is no account, and is admitted.</summary>
    public bool Admits(long account) => account == 0 || Audience.Admits(account, Restricted.GetValueOrDefault(account));

    public bool AdmitsSites(string sites) =>
        !Audience.ApplyMutes || !sites.Split(' ', StringSplitOptions.RemoveEmptyEntries).Any(Viewer.MutesSite);

    private static long AccountOf(Candidate item) => item.AddedBy != 0 ? item.AddedBy : item.Creator;

    private bool Admits(Candidate item) =>
        (item.Restrictions & (int)Audience.Unwanted) == 0
        && Admits(item.Creator) && Admits(item.QuotedCreator) && Admits(item.AddedBy) && AdmitsSites(item.Sites)
        && (Profile.SocialGraph == 0 || item.Creator != Viewer.Id);

    private bool Passes(Candidate item, Ranked ranked, HashSet<long> nearby)
    {
        var account = AccountOf(item);
        return (ranked.Reasons != Reasons.None || ranked.Engagers > 0)
            && (!Filter.Followed || Viewer.Follows.Contains(account))
            && (!Filter.SocialGraph || ranked.Engagers > 0 || nearby.Contains(account) || Viewer.Follows.Contains(account))
            && (!Filter.NewCreator || (account != 0 && !Viewer.Follows.Contains(account) && !Interests.Creators.Contains(account)));
    }

    private Ranked Score(Candidate item, HashSet<long> nearby)
    {
        var (account, proof) = (AccountOf(item), Proof.Of(item.Id));
        var isFollowed = Viewer.Follows.Contains(account);
        ReadOnlySpan<(Reasons Reason, double Worth)> sources =
        [
            (item.AddedBy != 0 ? Reasons.AddedByFollow : Reasons.MadeByFollow, isFollowed ? Profile.Follows : 0),
            (isFollowed ? Reasons.MadeByFollow : Reasons.MadeNearby,
                item.AddedBy == 0 && nearby.Contains(account) ? Profile.SocialGraph : 0),
            (Reasons.None, proof.Engagers > 0 ? Math.Max(Profile.SocialGraph, Profile.Engaged * proof.Score) : 0),
            (Reasons.Similar, Profile.Similar * Similar.GetValueOrDefault(item.Id)),
            (Reasons.Nearest, Profile.Nearest * Nearest.GetValueOrDefault(item.Id)),
            (Reasons.Saved, Viewer.Saved.Contains(item.Id) ? Profile.Saved : 0),
        ];

        var (best, reasons) = (0.0, Reasons.None);
        foreach (var (reason, worth) in sources)
        {
            (best, reasons) = (Math.Max(best, worth), worth > 0 ? reasons | reason : reasons);
        }

        var ageHours = Math.Max(0, Now.ToUnixTimeMilliseconds() - item.Time) / (double)TimeSpan.MillisecondsPerHour;
        var freshness = Profile.HalfLifeHours == 0 ? 1 : double.Exp2(-ageHours / Profile.HalfLifeHours);
        var interaction = Profile.InteractionBoost == 0 ? 0 : Interests.Interaction(account, Now);
        return new(
            item.Id,
            item.AddedBy,
            (best * freshness) + (Profile.InteractionBoost * interaction) + (Profile.SocialProofBoost * proof.Score),
            interaction >= NotableInteraction ? reasons | Reasons.Interaction : reasons,
            proof.Engagers);
    }
}
