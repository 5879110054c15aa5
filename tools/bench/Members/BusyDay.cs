using System.Text;
using Weir.Simulator.Bluesky;

namespace Weir.Bench.Members;

/// <summary>
/// Simulates one member's network inside all of Bluesky's volume: 78 posts and reposts a second, of which the network
/// makes 8 a day for each account. A quarter of the posts have a link. Most reposts are of a post from the last hours.
/// </summary>
internal sealed class BusyDay
{
    public const int Follows = 343;
    public const int SecondDegree = 49_000;

    private const int FollowsEach = 1000;
    private const int EventsPerSecond = 78;
    private const double NetworkShare = (Follows + SecondDegree) * 8.0 / 86_400 / EventsPerSecond;

    /// <summary>This part of the strangers' events are posts that exist on the AppView, and can be reposted.</summary>
    private const double RepostableShare = 0.03;

    private readonly BlueskyNetwork _bluesky;
    private readonly Random _random = new(1);
    private readonly Account[] _network;
    private readonly Account[] _strangers;
    private readonly StreamEvent[] _filler;
    private readonly List<(RepoRecord Post, bool HasLink)> _repostable = [];
    private readonly List<DateTimeOffset> _shareTimes = [];

    public BusyDay(BlueskyNetwork bluesky)
    {
        _bluesky = bluesky;
        Member = bluesky.CreateAccount();
        _network = bluesky.CreateAccounts(Follows + SecondDegree);
        _strangers = bluesky.CreateAccounts(100_000);
        _filler = [.. Enumerable.Range(0, 100_000).Select(FillerEvent)];

        var start = DateTimeOffset.UtcNow.AddHours(-30);
        bluesky.InThePast(start, () => bluesky.OffStream(FollowAll));
        for (var time = start; time < DateTimeOffset.UtcNow; time = time.AddSeconds(1))
        {
            var hasFiller = time > start.AddHours(5.5);
            bluesky.InThePast(time, () => PlayOneSecond(time, hasFiller));
        }
    }

    public Account Member { get; }

    /// <summary>Counts the network's posts and reposts with a link between two times.</summary>
    public int SharesBetween(DateTimeOffset from, DateTimeOffset to) =>
        _shareTimes.Count(time => time >= from && time < to);

    public async Task PlayLiveAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            PlayOneSecond(time: null, hasFiller: true);
        }
    }

    /// <summary>Each second-degree account has two or more sources, and strangers with one fill up the lists.</summary>
    private void FollowAll()
    {
        var follows = _network[..Follows];
        var lists = follows.Select(_ => new HashSet<Account>()).ToArray();
        foreach (var (index, account) in _network[Follows..].Index())
        {
            lists[index % Follows].Add(account);
            lists[(index + 1 + (index / Follows)) % Follows].Add(account);
        }

        var strangers = new Queue<Account>(_strangers);
        foreach (var (follow, list) in follows.Zip(lists))
        {
            list.UnionWith(Enumerable.Range(0, _strangers.Length / Follows).Select(_ => strangers.Dequeue()));
            while (list.Count < FollowsEach)
            {
                list.Add(_network[Follows + Skewed(SecondDegree, power: 2)]);
            }

            Member.Follow(follow);
            foreach (var account in list)
            {
                follow.Follow(account);
            }
        }
    }

    /// <param name="time">Null for the present, whose shares are not counted.</param>
    private void PlayOneSecond(DateTimeOffset? time, bool hasFiller)
    {
        for (var count = 0; count < EventsPerSecond; count++)
        {
            var draw = _random.NextDouble();
            if (draw < NetworkShare)
            {
                var author = _network[Skewed(_network.Length, power: 1.5)];
                var hasLink = _random.Next(2) == 0 && _repostable.Count > 0 ? Repost(author) : Post(author);
                if (hasLink && time is not null)
                {
                    _shareTimes.Add(time.Value);
                }
            }
            else if (draw < NetworkShare + RepostableShare)
            {
                Post(_strangers[_random.Next(_strangers.Length)]);
            }
            else if (hasFiller)
            {
                _bluesky.Emit(_filler[_random.Next(_filler.Length)]);
            }
        }
    }

    private bool Post(Account author)
    {
        var hasLink = _random.Next(4) == 0;
        var story = Skewed(100_000, power: 3);
        var post = hasLink
            ? author.Share($"https://news{story % 500}.example/story-{story}", $"Story {story}")
            : author.Post("Nothing to link to, only something that crossed my mind on the way home today.");
        _repostable.Add((post, hasLink));
        return hasLink;
    }

    /// <summary>A tenth of the posts get all the reposts.</summary>
    private bool Repost(Account author)
    {
        var (post, hasLink) = _repostable[(_repostable.Count - 1 - Skewed(_repostable.Count, power: 4)) / 10 * 10];
        author.Repost(post);
        return hasLink;
    }

    private int Skewed(int among, double power) => (int)(Math.Pow(_random.NextDouble(), power) * among);

    private StreamEvent FillerEvent(int number)
    {
        var isPost = number % 2 == 0;
        var collection = isPost ? Collections.Post : Collections.Repost;
        var content = isPost
            ? $$"""
              "langs":["en"],"text":"{{Guid.NewGuid()}} is as good a thing to say as any, in a post of usual length."
              """
            : $$"""
              "subject":{"cid":"bafyrei{{Guid.NewGuid():N}}","uri":"at://did:plc:other/app.bsky.feed.post/{{number}}"}
              """;
        return new StreamEvent(EventKind.Commit, $"did:plc:{Guid.NewGuid():N}"[..32])
        {
            Operation = "create",
            Collection = collection,
            Rkey = $"3m{number}",
            Rev = "3m2222222222a",
            Body = Encoding.UTF8.GetBytes(
                $$"""{"$type":"{{collection}}","createdAt":"{{DateTime.UtcNow:O}}",{{content}}}"""),
        };
    }
}
