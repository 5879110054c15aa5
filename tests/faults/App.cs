namespace Weir.Faults;

/// <summary>An app that keeps its users' follows, activities and signals in Weir, with its own account of what it wrote.</summary>
internal sealed class App(Replicas weir, int seed)
{
    private static readonly (SignalKind Kind, double Interaction, double Affinity)[] Signals =
        [(SignalKind.View, 0.01, 0.1), (SignalKind.Like, 0.05, 0.25), (SignalKind.Save, 0.03, 0.15), (SignalKind.Skip, -0.02, -0.15)];

    private readonly Random _random = new(seed);
    private readonly HashSet<(string From, string To)> _follows = [];
    private readonly List<Activity> _activities = [];
    private readonly Dictionary<(string From, string To), double> _weights = [];

    public string[] Users { get; } = [.. Enumerable.Range(0, 30).Select(number => $"did:example:user-{number}")];

    public int Writes { get; private set; }

    public IEnumerable<ExpectedWeight> Weights =>
        _weights.Select(edge => new ExpectedWeight(edge.Key.From, edge.Key.To, edge.Value, edge.Value));

    public IEnumerable<string> FeedOf(string user) =>
        _activities.Where(activity => _follows.Contains((user, activity.Actor))).Select(activity => activity.Item);

    /// <summary>One write, repeated until some replica acknowledges it.</summary>
    public Task WriteAsync()
    {
        var pair = _random.GetItems(Users, 2);
        var requestId = $"write-{++Writes}";
        return _random.Next(10) switch
        {
            < 2 when pair[0] != pair[1] => ChangeFollowAsync(pair[0], pair[1]),
            < 6 when pair[0] != pair[1] => SignalAsync(pair[0], pair[1], requestId),
            < 7 when _activities.Count > 0 => RemoveAsync(_activities[_random.Next(_activities.Count)]),
            _ => AddAsync(new() { Actor = pair[0], Item = $"item-{Writes}", RequestId = requestId }),
        };
    }

    private async Task ChangeFollowAsync(string from, string to)
    {
        if (_follows.Add((from, to)))
        {
            _weights.TryAdd((from, to), 0.1);
            await weir.CallAsync(calls => new RelationshipService.RelationshipServiceClient(calls)
                .WriteRelationshipAsync(new() { Kind = RelationshipKind.Follows, From = from, To = to }));
            return;
        }

        _follows.Remove((from, to));
        _weights[(from, to)] /= 2;
        await weir.CallAsync(calls => new RelationshipService.RelationshipServiceClient(calls)
            .DeleteRelationshipAsync(new() { Kind = RelationshipKind.Follows, From = from, To = to }));
    }

    private async Task SignalAsync(string viewer, string creator, string requestId)
    {
        var (kind, interaction, affinity) = Signals[_random.Next(Signals.Length)];
        var item = $"song-{_random.Next(3)}-by-{creator}";
        foreach (var (to, delta) in new[] { (creator, interaction), (item, affinity) })
        {
            _weights[(viewer, to)] = Math.Clamp(_weights.GetValueOrDefault((viewer, to)) + delta, 0, 1);
        }

        await weir.CallAsync(calls => new SignalService.SignalServiceClient(calls)
            .RecordSignalAsync(new() { Kind = kind, Viewer = viewer, Creator = creator, Item = item, RequestId = requestId }));
    }

    private async Task AddAsync(AddActivityRequest request) =>
        _activities.Add(await weir.CallAsync(calls => new FeedService.FeedServiceClient(calls).AddActivityAsync(request)));

    private async Task RemoveAsync(Activity activity)
    {
        _activities.Remove(activity);
        await weir.CallAsync(calls => new FeedService.FeedServiceClient(calls).RemoveActivityAsync(new() { Id = activity.Id }));
    }
}
