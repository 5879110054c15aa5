using Weir.Simulator.Bluesky;

namespace Weir.Faults;

/// <summary>What a crowd does besides posting, reposting and quoting.</summary>
public enum Mood
{
    /// <summary>Nothing else, and all at the present time: what an author's feed can tell afterwards.</summary>
    Plain,

    /// <summary>They also like, reply, edit, delete, and deactivate their accounts for a while.</summary>
    Absent,

    /// <summary>They also like, reply, edit, delete, follow and unfollow, so that accounts drift in and out of the second degree.</summary>
    Fickle,
}

/// <summary>Seeded people on the simulated Bluesky, and the record of all that they did. Two members follow the same quarter.</summary>
public sealed class Crowd
{
    private readonly Random _random;
    private readonly int _pages;
    private readonly Account[] _people;
    private readonly Account[] _followed;
    private readonly List<Act> _acts = [];
    private readonly List<Act> _posts = [];
    private readonly HashSet<(Account, ActKind, Act)> _engagements = [];
    private readonly HashSet<long> _times = [];

    public Crowd(BlueskyNetwork bluesky, int seed, int people, int pages)
    {
        (_random, _pages, _people, Members) = (new Random(seed), pages, bluesky.CreateAccounts(people), bluesky.CreateAccounts(2));
        _followed = _people[..(people / 4)];
        Followed = _followed.ToHashSet();

        // An account has two or three sources on average, so the second degree is most of the crowd and never all of it.
        bluesky.OffStream(() => Array.ForEach(_followed, source =>
        {
            Array.ForEach(Members, member => member.Follow(source));
            _people.Where(other => other != source && _random.NextDouble() < 2.5 / _followed.Length).ToList()
                .ForEach(other => source.Follow(other));
        }));
    }

    public Account[] Members { get; }

    public IReadOnlySet<Account> Followed { get; }

    public IReadOnlyList<Act> Acts => _acts;

    public string Site { get; } = $"{Fresh.Name()}.example";

    public string UrlOf(int page) => $"https://{Site}/story-{page}";

    /// <summary>Each step puts one event on the stream.</summary>
    public void Play(int steps, Mood mood)
    {
        for (var step = 0; step < steps; step++)
        {
            var actor = _random.Next(2) == 0 ? Pick(_followed) : Pick(_people);
            var isDone = (actor.Active ? _random.Next(mood == Mood.Plain ? 15 : 25) : -1) switch
            {
                -1 => Do(actor.Reactivate),
                < 4 => Engage(actor, ActKind.Repost, mood),
                < 7 => Engage(actor, ActKind.Quote, mood),
                < 15 => false,
                < 19 => Engage(actor, ActKind.Like, mood),
                < 20 => Engage(actor, ActKind.Reply, mood),
                < 23 => Recent(_acts) is { IsFinal: false, Author.Active: true } act && Delete(act),
                < 24 => Recent(_posts) is { IsFinal: false, Kind: ActKind.Post, Author.Active: true } post && Edit(post),
                _ when mood == Mood.Fickle => ChangeFollow(Pick(_followed)),
                _ => Followed.Contains(actor) && actor.Records(Collections.Post).Count > 3 && Do(() => actor.Deactivate()),
            };
            if (!isDone)
            {
                Post(actor, mood);
            }
        }
    }

    private static bool Do(Action action)
    {
        action();
        return true;
    }

    private static bool Delete(Act act)
    {
        act.Record.Delete();
        return act.IsDeleted = true;
    }

    private void Post(Account actor, Mood mood)
    {
        var (page, at) = (_random.Next(_pages), Time(mood));
        var record = _random.Next(2) == 0 ? actor.Share(Spelling(page), at: at) : actor.Post("Read this", Spelling(page), at);
        Add(new Act(ActKind.Post, record, at) { Pages = [page] }, mood);
    }

    private bool Engage(Account actor, ActKind kind, Mood mood)
    {
        if (Recent(_posts) is not { } subject || !_engagements.Add((actor, kind, subject)))
        {
            return false;
        }

        var (post, at) = (subject.Record, Time(mood));
        var record = kind switch
        {
            ActKind.Repost => actor.Repost(post, at),
            ActKind.Quote => actor.Quote(post, "Look", at),
            ActKind.Reply => actor.Reply(post, "Quite", at),
            _ => actor.Like(post, at),
        };
        subject.IsFinal |= mood == Mood.Plain;
        Add(new Act(kind, record, at) { Subject = subject }, mood);
        return true;
    }

    // Weir sees the edits of the accounts that it follows the stream for.
    private bool Edit(Act post) => Followed.Contains(post.Author) && Do(() =>
    {
        post.Pages.Add(_random.Next(_pages));
        post.Record.Edit(new PostDraft("Corrected") { Links = [Spelling(post.Pages[^1])], At = post.At });
    });

    private bool ChangeFollow(Account source)
    {
        var follows = source.Follows();
        return _random.Next(2) == 0
            ? follows.Count > 0 && Do(() => source.Unfollow(Pick(follows)))
            : Pick(_people) is var other && other != source && !follows.Contains(other) && Do(() => source.Follow(other));
    }

    private void Add(Act act, Mood mood)
    {
        act.IsFinal = mood == Mood.Plain;
        _acts.Add(act);
        _posts.AddRange(act.Kind is ActKind.Post or ActKind.Quote ? [act] : []);
    }

    private T Pick<T>(IReadOnlyList<T> all) => all[_random.Next(all.Count)];

    /// <summary>Mostly a late one, which is still on its way through Weir. Null if the one drawn is gone.</summary>
    private Act? Recent(List<Act> all) =>
        all.Count > 0 && all[^(1 + (int)(Math.Pow(_random.NextDouble(), 3) * all.Count))] is { IsDeleted: false } act ? act : null;

    /// <summary>Some lie outside the ranking's day. No two are equal, so that ties in the ranking fall one way.</summary>
    private DateTimeOffset Time(Mood mood)
    {
        var hoursAgo = mood == Mood.Plain ? 0 : _random.Next(8) == 0 ? 30 : _random.NextDouble();
        var time = DateTimeOffset.UtcNow.AddHours(-hoursAgo).ToUnixTimeMilliseconds();
        while (!_times.Add(time))
        {
            time--;
        }

        return DateTimeOffset.FromUnixTimeMilliseconds(time);
    }

    private string Spelling(int page) => _random.Next(4) switch
    {
        0 => UrlOf(page),
        1 => $"http://www.{Site}/story-{page}/?utm_source=bluesky",
        2 => $"https://m.{Site.ToUpperInvariant()}:443/story%2D{page}#comments",
        _ => $"{UrlOf(page)}/amp",
    };
}
