using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo.Dirt;

/// <summary>
/// A bot that the member follows, and two rings that repost their own offers. Two careless follows follow all of one
/// ring, and two mass followers all of the other.
/// </summary>
internal sealed class Spammers : IDirt
{
    private const int RingSize = 30;

    private static readonly TimeSpan BotInterval = TimeSpan.FromMinutes(6);
    private static readonly TimeSpan OfferInterval = TimeSpan.FromHours(5);

    private static readonly Headline[] Offers =
    [
        new("Win one of {n} gold watches, only in {town}", "No catch. Enter your card number to take part."),
        new("The coin that {town} bankers fear rose {n}% overnight", "Buy before it is too late."),
        new("Lose {n} pounds with this {town} pebble", "Doctors are speechless."),
    ];

    private static readonly Headline BotHeadline =
        new("Tide gauge at {town} reads {n} centimetres", "An automatic reading.");

    private readonly Stage _stage;
    private readonly Account _bot;
    private readonly Account[][] _rings;

    public Spammers(Stage stage, int massFollows)
    {
        _stage = stage;
        _bot = stage.CreateAccount("tidebot", "Tide Gauge Bot");
        stage.Member.Follow(_bot);

        Account[] massFollowers =
            [CreateMassFollower("followback", massFollows), CreateMassFollower("growfast", massFollows)];
        _rings =
        [
            CreateRing("deals", stage.SomeFollows(2, stage.RandomFor("careless"))),
            CreateRing("coins", massFollowers),
        ];
    }

    public void RunStep(long step)
    {
        if (Stage.IsDue(step, BotInterval, offset: 3))
        {
            var card = _stage.Publish(BotHeadline.Fill(_stage.RandomFor("bot", step)), "Tide Gauges", step);
            _bot.Post(new PostDraft { Card = card with { Url = $"{card.Url}?reading={step}" } });
        }

        foreach (var (index, ring) in _rings.Index().Where(ring => Stage.IsDue(step, OfferInterval, 900 * ring.Index)))
        {
            var random = _stage.RandomFor($"offer {index}", step);
            var card = _stage.Publish(random.Pick(Offers).Fill(random), "Great Offers", step);
            var post = ring[0].Post(new PostDraft("Do not miss this!") { Card = card });
            foreach (var account in ring[1..])
            {
                account.Repost(post);
            }
        }
    }

    private Account CreateMassFollower(string handle, int follows)
    {
        var account = _stage.CreateAccount(handle, "I Follow Back");
        _stage.Member.Follow(account);
        for (var number = 0; number < follows; number++)
        {
            account.Follow(_stage.CreateAccount($"{handle}-{number}"));
        }

        return account;
    }

    private Account[] CreateRing(string name, Account[] followers)
    {
        Account[] ring = [.. Enumerable.Range(1, RingSize).Select(number => _stage.CreateAccount($"{name}{number}"))];
        foreach (var follower in followers)
        {
            foreach (var account in ring)
            {
                follower.Follow(account);
            }
        }

        return ring;
    }
}
