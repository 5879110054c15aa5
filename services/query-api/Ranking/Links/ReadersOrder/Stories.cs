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
        List<RankedLink> ranked = [];
        HashSet<long> sites = [];
        List<int> story = [];
        foreach (var tableSlots in links.SharedHeadlines())
        {
            ranked.Clear();
            for (var index = 0; index < tableSlots.Count; index++)
            {
                var slot = links.FromTable(tableSlots[index]);
                if (scores[slot] > 0)
                {
                    ranked.Add(new RankedLink(slot, tableSlots[index], scores[slot]));
                }
            }

            if (ranked.Count < 2)
            {
                continue;
            }

            // A large network has thousands of stories, so the lists are used again for each.
            ranked.Sort();
            sites.Clear();
            story.Clear();
            foreach (var link in ranked)
            {
                if (sites.Add(links.FactsOf(link.Slot).SiteKey))
                {
                    story.Add(link.Slot);
                }
            }

            Add([.. story], scores);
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

    /// <summary>Sorts the best link first.</summary>
    private readonly record struct RankedLink(int Slot, int TableSlot, float Score) : IComparable<RankedLink>
    {
        public int CompareTo(RankedLink other) => (other.Score, TableSlot).CompareTo((Score, other.TableSlot));
    }
}
