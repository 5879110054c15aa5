using Weir.Simulator.Mastodon;

namespace Weir.Simulator.Demo;

/// <summary>
/// Fills the demo's Mastodon server. A dozen people boost the same few stories all day, which
/// gives dedup-proxy repeats to hide.
/// </summary>
internal sealed class MastodonActivity
{
    private const int UserCount = 12;

    private readonly MastodonUser[] _users = new MastodonUser[UserCount];
    private readonly StoryPublisher _stories;
    private readonly int _seed;

    public MastodonActivity(MastodonServer server, Population population, StoryPublisher stories, int seed)
    {
        _stories = stories;
        _seed = seed;
        foreach (var (index, person) in population.People.TakeLast(UserCount).Index())
        {
            var name = person.Account.Handle.Split('.')[0];
            _users[index] = server.CreateUser(name);
        }

        var reader = server.CreateUser(DemoNetwork.MastodonLogin, "Demo Reader");
        reader.NewToken(token: DemoNetwork.MastodonLogin);
        reader.Follow(_users);
    }

    /// <summary>Makes one user post or boost in about one step out of four.</summary>
    public void RunStep(long step)
    {
        var random = SeededRandom.For($"{_seed}/fediverse/{step}");
        var user = random.Pick(_users);
        var story = _stories.Pick(random, step);
        var percentile = random.Next(100);
        if (percentile < 20)
        {
            user.Boost(story.Status);
        }
        else if (percentile < 23)
        {
            user.Post($"{random.Pick(PostTexts.AboutALink)} {story.Card.Url}", card: story.Card);
        }
        else if (percentile < 25)
        {
            user.Post(random.Pick(PostTexts.WithoutALink));
        }
    }
}
