using System.Text.RegularExpressions;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Mastodon;
using Weir.Simulator.Web;

namespace Weir.Simulator.Demo;

/// <param name="Post">The outlet's own post, which others repost and quote.</param>
internal sealed record Story(LinkCard Card, string ShortUrl, RepoRecord Post, Status Toot, long Moment, double Appeal);

/// <summary>Publishes a story every quarter of an hour, and knows which ones people are talking about.</summary>
internal sealed partial class Newsroom(LinkedSites web, MastodonServer mastodon, IReadOnlyList<Outlet> outlets, int seed)
{
    public const int MomentsInView = StoriesInView * MomentsPerStory;

    private const int MomentsPerStory = 450;
    private const int StoriesInView = 32;
    private const double MomentsToFade = 5400;

    private readonly List<Story> _current = [];

    public void Play(long moment)
    {
        if (moment % MomentsPerStory != 0)
        {
            return;
        }

        var number = moment / MomentsPerStory;
        var dice = Dice.For($"{seed}/story/{number}");
        var desk = (int)(number % outlets.Count);
        var outlet = outlets[desk];
        var (title, description) = Headlines.Write(Headlines.Desks[desk], number / outlets.Count, dice);
        var path = $"/{Moments.TimeOf(moment):yyyy'/'MM'/'dd}/{NotWords().Replace(title.ToLowerInvariant(), "-").Trim('-')}";
        var card = new LinkCard(web.Article(path, title, description, outlet.Name, outlet.Site), title, description);
        var post = outlet.Account.Post(new PostDraft(description) { Card = card });
        var toot = mastodon.CreateUser(outlet.Site, outlet.Name).Post($"{title} {card.Url}", card: card);

        // Every seventh story takes off, which gives a day a dozen leaders from different outlets.
        var appeal = dice.Pareto(1.3, 8) * (number % 7 == 0 ? 5 : 1);
        _current.Add(new Story(card, web.Shorten(card.Url, "go"), post, toot, moment, appeal));
        _current.RemoveAll(story => moment - story.Moment >= MomentsInView);
    }

    public Story Pick(Random dice, long moment) =>
        dice.Pick(_current, story => story.Appeal * Math.Exp((story.Moment - moment) / MomentsToFade));

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotWords();
}
