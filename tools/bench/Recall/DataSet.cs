namespace Weir.Bench.Recall;

/// <summary>Likes and follows, with a fifth of the likes held out for a ranking to find.</summary>
internal sealed record DataSet(string Name, List<Like> Known, List<Like> HeldOut, List<(int From, int To)> Follows)
{
    public const double HeldOutShare = 0.2;

    /// <summary>
    /// Reads <c>ratings.txt</c> and, if there is one, <c>trust.txt</c>. Each line of the first begins with a user and
    /// an item, and each line of the second with two users. Any rating counts as a like. The split is random.
    /// </summary>
    public static DataSet Read(string folder, int seed)
    {
        Dictionary<string, int> users = [];
        Dictionary<string, int> items = [];
        var likes = PairsIn(Path.Combine(folder, "ratings.txt"))
            .Select(pair => new Like(NumberOf(pair.First, users), NumberOf(pair.Second, items)))
            .Distinct()
            .ToArray();

        var trust = Path.Combine(folder, "trust.txt");
        var follows = (File.Exists(trust) ? PairsIn(trust) : [])
            .Where(pair => pair.First != pair.Second)
            .Select(pair => (NumberOf(pair.First, users), NumberOf(pair.Second, users)))
            .Distinct();

        new Random(seed).Shuffle(likes);
        var heldOut = (int)(likes.Length * HeldOutShare);
        return new DataSet(new DirectoryInfo(folder).Name, [.. likes[heldOut..]], [.. likes[..heldOut]], [.. follows]);
    }

    private static IEnumerable<(string First, string Second)> PairsIn(string file) =>
        from line in File.ReadLines(file)
        let fields = line.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries)
        where fields.Length >= 2
        select (fields[0], fields[1]);

    private static int NumberOf(string name, Dictionary<string, int> numbers)
    {
        numbers.TryAdd(name, numbers.Count);
        return numbers[name];
    }
}
