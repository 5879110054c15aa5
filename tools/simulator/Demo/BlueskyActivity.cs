using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo;

/// <summary>One person does one thing each moment, sharing links in all the spellings that real people use.</summary>
internal sealed class Chatter(Population population, Newsroom newsroom, int seed)
{
    public static readonly string[] Remarks =
    [
        "Worth ten minutes of your morning.", "I did not expect to care about this, and now I can think of nothing else.",
        "The last paragraph is the whole story.", "Sending this to everyone I work with.", "More reporting like this, please.",
        "Not sure I buy the conclusion, but the details are wonderful.", "This is the explanation I have wanted for years.",
        "Saving this for the train home.", "Quietly the best thing I have read this week.", "Well, this changes my weekend plans.",
        "Come for the headline, stay for the diagrams.", "I have questions, mostly about how to get involved.", "Good news, for once.",
    ];

    public static readonly string[] Musings =
    [
        "The library had the book. The library always has the book.", "Three hours of debugging, one missing comma.",
        "First frost this morning, and the whole street smells of toast.", "A heron has attended every one of my meetings today.",
        "Reminder that the long way home is also a way home.", "Made soup. Will be insufferable about it until Thursday.",
        "My sourdough starter has outlived two laptops.", "Today I learned that the office plant is plastic. I watered it for a year.",
    ];

    private static readonly string[] Tracking = ["", "", "", "?utm_source=bluesky&utm_medium=social", "?fbclid=IwAR2x9", "#comments"];

    public void Play(long moment)
    {
        var dice = Dice.For($"{seed}/moment/{moment}");
        var account = dice.Pick(population.People, person => person.Activity * Math.Sqrt(person.Fame)).Account;
        var story = newsroom.Pick(dice, moment);
        var card = story.Card with { Url = story.Card.Url + dice.Pick(Tracking) };
        _ = dice.Next(100) switch
        {
            < 28 => account.Post(new PostDraft(dice.Pick(Remarks)) { Card = card }),
            < 33 => account.Post(dice.Pick(Remarks), card.Url),
            < 35 => account.Post(dice.Pick(Remarks), story.ShortUrl),
            < 53 => account.Repost(story.Post),
            < 60 => account.Quote(story.Post, dice.Pick(Remarks)),
            < 62 => account.SaveToSemble(story.Card.Url, card.Title),
            < 63 => account.SaveToMargin(story.Card.Url, card.Title),
            < 68 => account.Reply(story.Post, dice.Pick(Remarks)),
            < 76 => account.Post(dice.Pick(Musings)),
            < 77 => population.Member.Like(story.Post),
            _ => account.Like(story.Post),
        };
    }
}
