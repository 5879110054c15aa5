using Weir.Simulator.Mastodon;

namespace Weir.Simulator.Demo;

/// <summary>The demo's Mastodon server, where a dozen people boost the same few stories all day.</summary>
internal sealed class Fediverse
{
    private const int Size = 12;

    private readonly MastodonUser[] _people;
    private readonly int _seed;

    public Fediverse(MastodonServer server, Population population, int seed)
    {
        _seed = seed;
        _people = [.. population.People.TakeLast(Size).Select(person => server.CreateUser(person.Account.Handle.Split('.')[0]))];
        var reader = server.CreateUser(DemoNetwork.MastodonLogin, "Demo Reader");
        reader.NewToken(token: DemoNetwork.MastodonLogin);
        reader.Follow(_people);
    }

    public void Play(long moment, Newsroom newsroom)
    {
        var dice = Dice.For($"{_seed}/fediverse/{moment}");
        var (person, story) = (dice.Pick(_people), newsroom.Pick(dice, moment));
        _ = dice.Next(100) switch
        {
            < 20 => person.Boost(story.Toot),
            < 23 => person.Post($"{dice.Pick(Chatter.Remarks)} {story.Card.Url}", card: story.Card),
            < 25 => person.Post(dice.Pick(Chatter.Musings)),
            _ => null,
        };
    }
}
