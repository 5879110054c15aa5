namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>
/// The formula of the profiles that rank by sources: the best weight that any source gives an item, times its
/// freshness, plus the boosts.
/// </summary>
internal static class SourceScore
{
    /// <summary>
    /// A follow alone starts an interaction weight at 0.1, which is not yet worth giving as a reason.
    /// </summary>
    private const double NotableInteraction = 0.11;

    public static ScoredItem Of(CandidateItem item, RankingRun run)
    {
        var profile = run.Profile;
        var proof = run.Proof.Of(item.Id);
        var isFollowed = run.IsFromFollow(item);

        var sources = new BestSource();
        if (isFollowed)
        {
            sources.Add(profile.Follows, item.AddedBy is null ? Reasons.MadeByFollow : Reasons.AddedByFollow);
        }

        if (item.AddedBy is null && run.IsFromNearby(item))
        {
            sources.Add(profile.SocialGraph, isFollowed ? Reasons.MadeByFollow : Reasons.MadeNearby);
        }

        if (proof.Engagers > 0)
        {
            // The number of engagers is this source's reason.
            sources.Add(Math.Max(profile.SocialGraph, profile.Engaged * proof.Score), Reasons.None);
        }

        if (run.Viewer.Saved.Contains(item.Id))
        {
            sources.Add(profile.Saved, Reasons.Saved);
        }

        sources.Add(profile.Similar * run.Similar.GetValueOrDefault(item.Id), Reasons.Similar);
        sources.Add(profile.Nearest * run.Nearest.GetValueOrDefault(item.Id), Reasons.Nearest);

        var interaction = profile.InteractionBoost > 0 && item.From is { } from
            ? run.Interests.InteractionWith(from, run.Now)
            : 0;
        var score = (sources.Score * Freshness(profile, run.Now - item.Time))
            + (profile.InteractionBoost * interaction)
            + (profile.SocialProofBoost * proof.Score);
        var reasons = interaction >= NotableInteraction ? sources.Reasons | Reasons.Interaction : sources.Reasons;
        return new ScoredItem(item, new RankedItem(item.Id, item.AddedBy, score, reasons, proof.Engagers));
    }

    private static double Freshness(RankingProfile profile, TimeSpan age) =>
        profile.HalfLifeHours == 0 ? 1 : double.Exp2(-Math.Max(0, age.TotalHours) / profile.HalfLifeHours);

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
