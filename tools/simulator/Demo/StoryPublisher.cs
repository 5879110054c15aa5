using System.Text.RegularExpressions;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Mastodon;
using Weir.Simulator.Web;

namespace Weir.Simulator.Demo;

/// <summary>
/// Publishes a story every quarter of an hour, and picks the recent stories that people share.
/// </summary>
internal sealed partial class StoryPublisher(
    LinkedSites web,
    MastodonServer mastodon,
    IReadOnlyList<Outlet> outlets,
    StoryJudge judge,
    int seed)
{
    /// <summary>For how many steps after its publication a story can still be shared.</summary>
    public const int StoryLifetimeSteps = RecentStoryCount * StepsPerStory;

    private const int StepsPerStory = 450;
    private const int RecentStoryCount = 32;

    /// <summary>
    /// A story's appeal falls by a factor of e in this many steps, which is three hours.
    /// </summary>
    private const double DecaySteps = 5400;

    private static readonly string[] Reporters =
        ["Imke Varrow", "Tobias Renn", "Lucia Ardent", "Osei Whitlock", "Marit Solen", "Pavel Endry", "Yara Tollis"];

    private readonly List<Story> _recent = [];

    /// <summary>Returns the path of an article that is published in this step.</summary>
    public static string PathOf(string title, long step)
    {
        var slug = NonAlphanumeric().Replace(title.ToLowerInvariant(), "-").Trim('-');
        return $"/{Steps.TimeOf(step):yyyy'/'MM'/'dd}/{slug}";
    }

    public void RunStep(long step)
    {
        if (step % StepsPerStory == 0)
        {
            _recent.Add(Publish(step));
            _recent.RemoveAll(story => step - story.Step >= StoryLifetimeSteps);
        }
    }

    /// <summary>Picks a story to share. Newer and more appealing stories are more likely.</summary>
    public Story Pick(Random random, long step) =>
        random.Pick(_recent, story => story.Appeal * Math.Exp((story.Step - step) / DecaySteps));

    private Story Publish(long step)
    {
        var number = step / StepsPerStory;
        var random = SeededRandom.For($"{seed}/story/{number}");

        // The outlets take turns, and each takes its headlines in turn. So no headline comes twice in half a day.
        var outlet = outlets[(int)(number % outlets.Count)];
        var turn = number / outlets.Count;
        var templates = outlet.Publication.Headlines;
        var (title, description) = templates[turn % templates.Length].Fill(random);

        var byline = (Reporters[number % Reporters.Length], Steps.TimeOf(step));
        var url = web.Article(PathOf(title, step), title, description, outlet.Publication.Name, outlet.Site, byline);
        var card = new LinkCard(url, title, description);
        judge.AddStory(title, url);
        var post = outlet.Account.Post(new PostDraft(description) { Card = card });
        var status = mastodon.CreateUser(outlet.Site, outlet.Publication.Name).Post($"{title} {url}", card: card);

        // Every seventh story is a hit, so that a day has about a dozen leading links from different outlets.
        var appeal = random.Pareto(shape: 1.3, max: 8);
        if (number % 7 == 0)
        {
            appeal *= 5;
        }

        return new Story(card, web.Shorten(url, "go"), post, status, step, appeal);
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NonAlphanumeric();
}
