namespace Weir.Bench.Recall;

/// <summary>
/// Three plain rankings, worked out exactly from all the known likes. Each leaves out what the viewer has liked, and
/// breaks ties and fills up by popularity.
/// </summary>
internal sealed class Baselines(DataSet data, int length)
{
    private readonly ILookup<int, int> _itemsOf = data.Known.ToLookup(like => like.User, like => like.Item);
    private readonly ILookup<int, int> _fansOf = data.Known.ToLookup(like => like.Item, like => like.User);
    private readonly ILookup<int, int> _follows = data.Follows.ToLookup(pair => pair.From, pair => pair.To);
    private readonly int _itemCount = data.Known.Max(like => like.Item) + 1;

    public int[] MostPopular(int viewer) => Best(viewer, new double[_itemCount]);

    public int[] PopularAmongFollows(int viewer)
    {
        var scores = new double[_itemCount];
        foreach (var item in _follows[viewer].SelectMany(follow => _itemsOf[follow]))
        {
            scores[item]++;
        }

        return Best(viewer, scores);
    }

    /// <summary>Scores an item by the sum of its cosines with the items that the viewer likes.</summary>
    public int[] ItemKnn(int viewer)
    {
        Dictionary<int, double> overlaps = [];
        foreach (var fans in _itemsOf[viewer].Select(item => _fansOf[item].ToList()))
        {
            fans.ForEach(fan => overlaps[fan] = overlaps.GetValueOrDefault(fan) + (1 / Math.Sqrt(fans.Count)));
        }

        var scores = new double[_itemCount];
        foreach (var (fan, overlap) in overlaps)
        {
            foreach (var item in _itemsOf[fan])
            {
                scores[item] += overlap / Math.Sqrt(_fansOf[item].Count());
            }
        }

        return Best(viewer, scores);
    }

    private int[] Best(int viewer, double[] scores) =>
    [
        .. _fansOf.Select(fans => fans.Key)
            .Except(_itemsOf[viewer])
            .OrderByDescending(item => scores[item])
            .ThenByDescending(item => _fansOf[item].Count())
            .Take(length),
    ];
}
