namespace Weir.Bench.Recall;

/// <summary>
/// Simulates a month of a network. Each user has a few topics, and mostly follows users who share one. Items appear
/// all month, their appeal has a long tail, and interest in each wanes. The last fifth of the likes is held out.
/// </summary>
internal sealed class PlantedTastes(int seed)
{
    private const int Users = 2000;
    private const int Items = 4000;
    private const int Topics = 25;
    private const int TopicsPerUser = 3;
    private const double Days = 30;
    private const double InterestHalfLifeDays = 10;

    /// <summary>How often a like or a follow has nothing to do with the user's topics.</summary>
    private const double Noise = 0.25;

    private readonly Random _random = new(seed);

    public DataSet Make()
    {
        var topicsOf = Enumerable.Range(0, Users)
            .Select(_ => Enumerable.Range(0, TopicsPerUser).Select(_ => _random.Next(Topics)).ToArray())
            .ToArray();
        var items = Enumerable.Range(0, Items)
            .Select(number => new Item(
                number, _random.Next(Topics), Math.Pow(number + 10, -0.9), Days * ((2 * _random.NextDouble()) - 1)))
            .ToArray();
        var byTopic = items.GroupBy(item => item.Topic).ToDictionary(topic => topic.Key, topic => topic.ToArray());

        List<(int User, int Item, double Day)> likes = [];
        List<(int From, int To)> follows = [];
        for (var user = 0; user < Users; user++)
        {
            for (var count = LongTailed(median: 20); count > 0; count--)
            {
                var day = Days * _random.NextDouble();
                var choice = _random.NextDouble() < Noise ? items : byTopic[_random.GetItems(topicsOf[user], 1)[0]];
                likes.Add((user, Choose(choice, day), day));
            }

            for (var count = LongTailed(median: 8); count > 0; count--)
            {
                follows.Add((user, ChooseFollow(topicsOf, user)));
            }
        }

        var ordered = likes.OrderBy(like => like.Day).DistinctBy(like => (like.User, like.Item)).ToList();
        var known = (int)(ordered.Count * (1 - DataSet.HeldOutShare));
        var start = DateTimeOffset.UtcNow.AddDays(-ordered[known].Day);
        var timed = ordered.ConvertAll(like => new Like(like.User, like.Item, start.AddDays(like.Day)));
        return new DataSet(
            "simulated", timed[..known], timed[known..], [.. follows.Where(pair => pair.From != pair.To).Distinct()]);
    }

    private static double InterestIn(Item item, double day) =>
        day < item.FirstDay ? 0 : item.Appeal * double.Exp2((item.FirstDay - day) / InterestHalfLifeDays);

    private int LongTailed(int median) =>
        (int)Math.Min(20 * median, median * Math.Sqrt((1 / (1 - _random.NextDouble())) - 1));

    private int Choose(Item[] items, double day)
    {
        var left = _random.NextDouble() * items.Sum(item => InterestIn(item, day));
        foreach (var item in items)
        {
            left -= InterestIn(item, day);
            if (left < 0)
            {
                return item.Number;
            }
        }

        return items[^1].Number;
    }

    private int ChooseFollow(int[][] topicsOf, int user)
    {
        var isRandom = _random.NextDouble() < Noise;
        while (true)
        {
            var other = _random.Next(Users);
            if (isRandom || topicsOf[other].Intersect(topicsOf[user]).Any())
            {
                return other;
            }
        }
    }

    private sealed record Item(int Number, int Topic, double Appeal, double FirstDay);
}
