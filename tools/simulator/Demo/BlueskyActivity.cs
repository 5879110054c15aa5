using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>
/// Makes one of the demo's people do one thing on Bluesky in each step. They share the same
/// links in all the forms that real people use: cards, facets, short URLs, reposts and quotes.
/// </summary>
internal sealed class BlueskyActivity(Population population, StoryPublisher stories, int seed)
{
    // Half of the shared URLs have a suffix, which Weir must ignore to see that they are the same link.
    private static readonly string[] UrlSuffixes =
        ["", "", "", "?utm_source=bluesky&utm_medium=social", "?fbclid=IwAR2x9", "#comments"];

    public void RunStep(long step)
    {
        var random = SeededRandom.For($"{seed}/moment/{step}");
        var account = random.Pick(population.People, person => person.Activity * Math.Sqrt(person.Fame)).Account;
        var story = stories.Pick(random, step);
        var card = story.Card with { Url = story.Card.Url + random.Pick(UrlSuffixes) };
        var percentile = random.Next(100);
        switch (percentile)
        {
            case < 28:
                account.Post(new PostDraft(random.Pick(PostTexts.AboutALink)) { Card = card });
                break;
            case < 33:
                account.Post(random.Pick(PostTexts.AboutALink), card.Url);
                break;
            case < 35:
                account.Post(random.Pick(PostTexts.AboutALink), story.ShortUrl);
                break;
            case < 53:
                account.Repost(story.Post);
                break;
            case < 60:
                account.Quote(story.Post, random.Pick(PostTexts.AboutALink));
                break;
            case < 62:
                account.SaveToSemble(story.Card.Url, card.Title);
                break;
            case < 63:
                account.SaveToMargin(story.Card.Url, card.Title);
                break;
            case < 68:
                account.Reply(story.Post, random.Pick(PostTexts.AboutALink));
                break;
            case < 70:
                var (text, picture, tag) = random.Pick(PostTexts.WithAPicture);
                account.Post(new PostDraft(text) { Images = [picture], Tags = [tag], Mentions = [story.Post.Author] });
                break;
            case < 76:
                account.Post(random.Pick(PostTexts.WithoutALink));
                break;
            case < 77:
                population.Member.Like(story.Post);
                break;
            default:
                account.Like(story.Post);
                break;
        }
    }
}
