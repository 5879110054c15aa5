using Weir.QueryApi.Ranking.Links.Counting;

namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>
/// Groups the links that one query counts into stories. A story has the best link of each site that carries its
/// headline. Two links of one site are never one story, because that site has told them apart.
/// </summary>
internal sealed class Stories
{
    private readonly Dictionary<int, int[]> _bySlot = [];

    /// <param name="scores">
    /// A score for each link slot, which is 0 for a link that does not rank. Each story's sum is moved to its best
    /// link.
    /// </param>
    public Stories(QueryLinks links, Span<float> scores)
    {
        List<(int Slot, float Score)> ranked = [];
        foreach (var tableSlots in links.SharedHeadlines())
        {
            ranked.Clear();
            for (var index = 0; index < tableSlots.Count; index++)
            {
                var slot = links.FromTable(tableSlots[index]);
                if (scores[slot] > 0)
                {
                    ranked.Add((slot, scores[slot]));
                }
            }

            if (ranked.Count > 1)
            {
                var best = ranked.OrderByDescending(link => link.Score)
                    .ThenBy(link => links.ToTable(link.Slot))
                    .Select(link => link.Slot);
                Add([.. best.DistinctBy(slot => links.FactsOf(slot).SiteKey)], scores);
            }
        }
    }

    /// <summary>
    /// Returns the links of the story that a link is part of, the best first, or else the link alone.
    /// </summary>
    public int[] Of(int slot) => _bySlot.GetValueOrDefault(slot) ?? [slot];

    private void Add(int[] story, Span<float> scores)
    {
        foreach (var slot in story)
        {
            _bySlot[slot] = story;
            if (slot != story[0])
            {
                scores[story[0]] += scores[slot];
                scores[slot] = 0;
            }
        }
    }
}
