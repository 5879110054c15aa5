using Weir.Simulator.Bluesky;
using Weir.Simulator.Web;

namespace Weir.Simulator.Demo.Dirt;

/// <summary>The clean network that the dirt is added to, and what every kind of dirt needs of it.</summary>
internal sealed class Stage(
    Simulation simulation, Population population, StoryPublisher stories, StoryJudge judge, int seed)
{
    public LinkedSites Web => simulation.Web;

    public StoryPublisher Stories => stories;

    public StoryJudge Judge => judge;

    public Account Member => population.Member;

    /// <summary>The people whom the member follows, without the outlets and without any dirt.</summary>
    public Account[] Follows { get; } =
        [.. population.People.Select(person => person.Account).Intersect(population.Member.Follows())];

    /// <summary>Tells whether something that happens at this interval happens in this step.</summary>
    /// <param name="offset">Keeps things with the same interval from happening in the same step.</param>
    public static bool IsDue(long step, TimeSpan interval, int offset) =>
        (step - offset) % (interval.Ticks / Steps.Length.Ticks) == 0;

    public Random RandomFor(string topic, long step = 0) => SeededRandom.For($"{seed}/dirt/{topic}/{step}");

    /// <param name="name">An account without a name has no profile.</param>
    public Account CreateAccount(string handle, string? name = null)
    {
        var account = simulation.Bluesky.CreateAccount($"{handle}.test");
        if (name is not null)
        {
            account.SetProfile(name);
        }

        return account;
    }

    /// <summary>Creates an account that several of the member's follows follow.</summary>
    public Account CreateSecondDegree(string handle, string name)
    {
        var account = CreateAccount(handle, name);
        foreach (var follow in SomeFollows(4, RandomFor(handle)))
        {
            follow.Follow(account);
        }

        return account;
    }

    public Account[] SomeFollows(int count, Random random)
    {
        Account[] shuffled = [.. Follows];
        random.Shuffle(shuffled);
        return shuffled[..count];
    }

    /// <summary>Serves an article that is published in this step, and returns its card.</summary>
    public LinkCard Publish(Headline headline, string siteName, long step)
    {
        var site = siteName.Replace("The ", "").Replace(" ", "").ToLowerInvariant();
        var path = $"/{site}{StoryPublisher.PathOf(headline.Title, step)}";
        return new LinkCard(
            Web.Article(path, headline.Title, headline.Summary, siteName, site), headline.Title, headline.Summary);
    }
}
