using Weir.Simulator.Bluesky;

namespace Weir.SystemTests;

/// <summary>
/// Seeded people who post, repost, quote, edit, delete and go quiet, with the ranking worked out the slow, obvious way. It shares no
/// code with the product: a page is a number here, and the product has to find that from its spellings.
/// </summary>
internal sealed class RankingModel
{
    private const int Pages = 15;

    private readonly Random _random;
    private readonly Account[] _people;
    private readonly Dictionary<RepoRecord, Act> _acts = [];

    public RankingModel(BlueskyNetwork bluesky, int seed)
    {
        _random = new Random(seed);
        _people = bluesky.CreateAccounts(30);
        bluesky.OffStream(() =>
        {
            Follows.ForEach(account => Member.Follow(account));
            Follows.ForEach(source => _people.Where(other => other != source && _random.Next(4) == 0).ToList()
                .ForEach(other => source.Follow(other)));
        });
    }

    public Account Member => _people[0];

    private List<Account> Follows => [.. _people.Skip(1).Take(7)];

    public string Site { get; } = $"{Fresh.Name()}.example";

    public int NetworkSize => _people.Count(account => WeightOf(account) > 0);

    public void Play(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            var actor = _people[_random.Next(1, _people.Length)];
            var posts = _acts.Keys.Where(record => record.Collection == Collections.Post).ToList();
            var own = _acts.Keys.Where(record => record.Author == actor).ToList();
            var at = DateTimeOffset.UtcNow.AddHours(_random.Next(8) == 0 ? -30 : -_random.NextDouble());
            var page = _random.Next(Pages);
            switch (actor.Active ? _random.Next(20) : -1)
            {
                case -1:
                    actor.Reactivate();
                    break;
                case < 4 when posts.Count > 0:
                    var reposted = posts[_random.Next(posts.Count)];
                    _acts[actor.Repost(reposted, at)] = new(null, reposted, at);
                    break;
                case < 7 when posts.Count > 0:
                    var quoted = posts[_random.Next(posts.Count)];
                    _acts[actor.Quote(quoted, "Look", at)] = new(null, quoted, at);
                    break;
                case < 10 when own.Count > 0:
                    var deleted = own[_random.Next(own.Count)];
                    deleted.Delete();
                    _acts.Remove(deleted);
                    break;

                // Weir sees the edits and the status of the accounts that it follows the stream for.
                case 10 when WeightOf(actor) > 0 && own.Find(record => _acts[record].Page is not null) is { } edited:
                    edited.Edit(new PostDraft("Corrected") { Links = [Spelling(page)], At = _acts[edited].At });
                    _acts[edited] = _acts[edited] with { Page = page };
                    break;
                case 11 when WeightOf(actor) > 0 && actor.Records(Collections.Post).Count > 3:
                    actor.Deactivate();
                    break;
                default:
                    _acts[_random.Next(2) == 0 ? actor.Share(Spelling(page), at: at) : actor.Post("Read this", Spelling(page), at)] =
                        new(page, null, at);
                    break;
            }
        }
    }

    /// <summary>The member's top links for a day, as "page: first-degree and second-degree sharers".</summary>
    public List<string> Ranking() =>
    [
        .. from act in _acts
           where act.Value.At > DateTimeOffset.UtcNow.AddHours(-24) && WeightOf(act.Key.Author) > 0
           from page in PagesOf(act.Key, depth: 2)
           group act by page into shares
           let sharers = shares.Select(share => share.Key.Author).Distinct().ToList()
           orderby sharers.Sum(WeightOf) descending, shares.Max(share => share.Value.At) descending
           select $"{shares.Key}: {sharers.Count(account => WeightOf(account) == 1)} and {sharers.Count(account => WeightOf(account) < 1)}",
    ];

    public static string Describe(Link link) =>
        $"{link.CanonicalUrl.Split('-')[^1]}: {link.FirstDegreeShares} and {link.SecondDegreeShares}";

    private decimal WeightOf(Account account) =>
        Follows.Contains(account) ? 1
        : account != Member && Follows.Count(source => source.Follows().Contains(account)) >= 2 ? 0.3m
        : 0;

    private IEnumerable<int> PagesOf(RepoRecord? record, int depth) =>
        record is null || depth < 0 || !record.Author.Active || !_acts.TryGetValue(record, out var act) ? []
        : act.Page is { } page ? [page]
        : PagesOf(act.Subject, depth - 1);

    private string Spelling(int page) => _random.Next(4) switch
    {
        0 => $"https://{Site}/story-{page}",
        1 => $"http://www.{Site}/story-{page}/?utm_source=bluesky",
        2 => $"https://m.{Site.ToUpperInvariant()}:443/story%2D{page}#comments",
        _ => $"https://{Site}/story-{page}/amp",
    };

    private sealed record Act(int? Page, RepoRecord? Subject, DateTimeOffset At);
}
