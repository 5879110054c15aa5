using Weir.Simulator.Bluesky;

namespace Weir.Bench.Links;

/// <summary>
/// Writes records in Bluesky's mix for the storage benchmark. Half are reposts. A sixth of the posts
/// have a link, and 7 in 100 quote another post. Reposts and links go mostly to what is recent.
/// </summary>
internal sealed class StorageWorkload(Account[] people)
{
    public const int RecordsPerHour = 10_000;

    // A roll below RollCount decides the kind of a record. Rolls below FirstPostRoll are reposts.
    private const int FirstPostRoll = 100;
    private const int FirstQuoteRoll = 176;
    private const int FirstLinkRoll = 183;
    private const int RollCount = 200;

    private readonly Random _random = new(1);
    private readonly List<RepoRecord> _posts = [];

    /// <summary>Dates the records in the first 24 minutes of the hour, so that none is in the future.</summary>
    public void WriteHour(DateTimeOffset start)
    {
        for (var index = 0; index < RecordsPerHour; index++)
        {
            WriteRecord(start.AddHours(0.4 * index / RecordsPerHour));
        }
    }

    private void WriteRecord(DateTimeOffset at)
    {
        var author = people[_random.Next(people.Length)];
        var roll = _random.Next(RollCount);
        var earlier = RandomRecentPost();
        if (roll < FirstPostRoll && earlier is not null)
        {
            author.Repost(earlier, at);
            return;
        }

        // A card is drawn even when it is not used. Skipping it would change all later random numbers.
        var card = RandomCard();
        var draft = new PostDraft(RandomText(120))
        {
            Card = roll >= FirstLinkRoll ? card : null,
            Quoted = roll is >= FirstQuoteRoll and < FirstLinkRoll ? earlier : null,
            At = at,
        };
        _posts.Add(author.Post(draft));
    }

    private RepoRecord? RandomRecentPost()
    {
        if (_posts.Count == 0)
        {
            return null;
        }

        var age = (int)(Math.Pow(_random.NextDouble(), 3) * Math.Min(_posts.Count, RecordsPerHour));
        return _posts[^(1 + age)];
    }

    /// <summary>A new story appears every eight posts, and a card is for one of the latest 500.</summary>
    private LinkCard RandomCard()
    {
        var newestStory = _posts.Count / 8;
        var age = (int)(Math.Pow(_random.NextDouble(), 2) * 500);
        var story = Math.Max(0, newestStory - age);
        var url = $"https://news.example/2026/01/a-story-with-a-slug-of-the-usual-length-{story}";
        return new LinkCard(url, RandomText(70), RandomText(150));
    }

    private string RandomText(int length) => new(_random.GetItems<char>("etaoinshrdlu  ", length));
}
