using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>
/// Gives the demo's member what signing in with Bluesky brings along: saved sources, and a muted word.
/// </summary>
internal static class MemberExtras
{
    public static void Add(Population population)
    {
        var curator = population.People[0].Account;
        var people = population.People.Select(person => person.Account).ToList();
        var list = curator.CreateList("Around the harbour", people[..60]);
        var feed = curator.CreateFeed(
            "From the newsrooms",
            () => population.Outlets
                .SelectMany(outlet => outlet.Account.Records(Collections.Post))
                .OrderByDescending(post => post.IndexedAt));
        population.Member.Private = new PrivateSettings { Saved = [list, feed], MutedWords = [new("horoscope")] };
    }
}
