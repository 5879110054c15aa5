using Weir.Shared.Graph;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>
/// Ranks by votes, in two rounds. The first knows only ids, and picks the items that are worth loading. The second
/// knows who made them and what they link to, and counts a link and all the posts of it as one story.
/// </summary>
internal sealed class Election
{
    private const int ShortlistLength = 300;

    /// <summary>Making an item speaks for it as much as this part of a like does.</summary>
    private const double MakersVote = 0.5;

    private readonly RankingRun _run;
    private readonly Electorate _electorate;
    private readonly Dictionary<AccountId, Voter> _network;
    private readonly Votes _tasteByItem;
    private readonly Votes _networkByItem;

    public Election(RankingRun run, Electorate electorate)
    {
        _run = run;
        _electorate = electorate;
        _network = electorate.ByNetwork.ToDictionary(voter => voter.Id);
        _tasteByItem = new Votes(electorate.ByTaste, countsAs: [], run.Now);
        _networkByItem = new Votes(electorate.ByNetwork, countsAs: [], run.Now);
    }

    /// <summary>The voters that are two follows away, the heaviest first.</summary>
    public IEnumerable<AccountId> SecondHop =>
        _electorate.ByNetwork.Where(voter => !voter.IsFollowed).Select(voter => voter.Id);

    public IEnumerable<AccountId> Voters => _electorate.ByNetwork.Concat(_electorate.ByTaste).Select(voter => voter.Id);

    public IEnumerable<ItemId> Shortlist()
    {
        var items = _tasteByItem.Items.Union(_networkByItem.Items).Union(_electorate.Popular.Keys)
            .Where(_run.IsWanted)
            .ToArray();
        var supports = Array.ConvertAll(items, SupportOf);
        var score = new VoteScore(_run.Profile, supports, _electorate.Likes);
        Array.Sort(Array.ConvertAll(supports, support => -score.Of(support)), items);
        return items.Take(ShortlistLength);
    }

    /// <summary>Scores each story that the viewer may be shown, and chooses the candidate that stands for it.</summary>
    /// <param name="informed">The run, now with what the viewer has already had of these candidates.</param>
    public List<ScoredItem> Count(IReadOnlyList<CandidateItem> candidates, RankingRun informed, LinkDefences defences)
    {
        var countsAs = candidates.Where(item => item.Story != item.Id)
            .DistinctBy(item => item.Id)
            .ToDictionary(item => item.Id, item => item.Story);
        var taste = countsAs.Count == 0 ? _tasteByItem : new Votes(_electorate.ByTaste, countsAs, _run.Now);
        var network = countsAs.Count == 0 ? _networkByItem : new Votes(_electorate.ByNetwork, countsAs, _run.Now);

        List<(CandidateItem Shown, Support Support, Reasons Reasons)> stories = [];
        foreach (var story in candidates.GroupBy(item => item.Story))
        {
            // A row that has expired no longer tells who made the item, or what its labels were.
            var allowed = story.Where(item => item.IsStored && informed.IsEligible(item)).ToList();
            if (allowed.Count == 0 || !informed.IsNew(story.Key) || story.Any(informed.IsSpent))
            {
                continue;
            }

            var shown = allowed.MaxBy(Standing)!;
            var ofMakers = allowed.DistinctBy(item => item.From).Sum(item => VoteOfMaker(item, defences));
            var popular = allowed.Select(item => item.Id).Append(story.Key).Max(_electorate.Popular.GetValueOrDefault);
            var support = new Support(taste.SumFor(story.Key), network.SumFor(story.Key) + ofMakers, popular)
                .Times(defences.FactorForStory(story.Key));
            stories.Add((shown, support, ReasonsFor(shown, support, allowed.Exists(item => item.IsRecent))));
        }

        var score = new VoteScore(_run.Profile, stories.ConvertAll(story => story.Support), _electorate.Likes);
        return stories.ConvertAll(story => new ScoredItem(
            story.Shown,
            new RankedItem(
                story.Shown.Id,
                story.Shown.AddedBy,
                score.Of(story.Support),
                story.Reasons,
                network.VotersFor(story.Shown.Story))));
    }

    private Support SupportOf(ItemId item) =>
        new(_tasteByItem.SumFor(item), _networkByItem.SumFor(item), _electorate.Popular.GetValueOrDefault(item));

    /// <summary>
    /// Orders the candidates of one story. A post comes before the bare link, since it has an author and can be shown
    /// in the Bluesky app, and a follow's before a stranger's.
    /// </summary>
    private (bool IsPost, bool IsFollowed, double Votes, DateTimeOffset Time) Standing(CandidateItem item) => (
        item.Link is not null,
        _run.IsFromFollow(item),
        _networkByItem.SumFor(item.Id) + _tasteByItem.SumFor(item.Id),
        item.Time);

    private double VoteOfMaker(CandidateItem item, LinkDefences defences)
    {
        if (_run.Profile.Network == 0 || item.From is not { } maker)
        {
            return 0;
        }

        // Posting a link is also a share of it, which has been counted.
        var voter = _network.GetValueOrDefault(maker);
        if (voter is not null && Array.Exists(voter.List.Reactions, reaction => reaction.Item == item.Story))
        {
            return 0;
        }

        var weight = _run.IsFromFollow(item)
            ? _run.WeightOfFollow(maker) * defences.FactorForMaker(maker)
            : voter?.Weight ?? 0;
        return MakersVote * weight * Freshness.Of(_run.Now - item.Time);
    }

    private Reasons ReasonsFor(CandidateItem item, Support support, bool isRecent)
    {
        var reasons = support.Popular > 0 ? Reasons.Popular : Reasons.None;
        if (support.Taste > 0)
        {
            reasons |= _run.Anchor is null ? Reasons.SharedTaste : Reasons.Similar;
        }

        if (_run.Profile.Network > 0 && _run.IsFromFollow(item))
        {
            reasons |= item.AddedBy is null ? Reasons.MadeByFollow : Reasons.AddedByFollow;
        }
        else if (item.From is { } maker && _network.ContainsKey(maker))
        {
            reasons |= Reasons.MadeNearby;
        }

        return reasons == Reasons.None && support.Network == 0 && isRecent ? Reasons.Recent : reasons;
    }
}
