using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo.Dirt;

/// <summary>
/// Real stories that are hard to count: one from a news agency that six sites carry, and papers whose sites show a
/// robot a wall.
/// </summary>
internal sealed class AwkwardSites(Stage stage) : IDirt
{
    private static readonly string[] WireSites =
        ["Coast Courier", "Valley Post", "Evening Lantern", "Morning Signal", "Island Times", "Border Gazette"];

    private static readonly Headline[] WireHeadlines =
    [
        new("Rail strike in {town} ends after {n} days with a shorter working week", "Trains run again from Monday."),
        new("{town} votes to bury {n} miles of power lines", "The work will take four winters."),
        new("Rescuers bring all {n} hikers down from the pass above {town}", "Nobody was badly hurt."),
    ];

    private static readonly Headline[] Papers =
    [
        new("Seagrass off {town} stores carbon for {n} years longer than thought", "Cores from eleven meadows agree."),
        new("Street trees cooled {town} by two degrees over {n} summers", "The effect was largest at night."),
        new("Later school mornings in {town} cut absence by {n}%", "A trial in nine schools."),
        new("Eels cross {n} weirs near {town} on moonless nights", "Tags show how they find the way."),
    ];

    public void RunStep(long step)
    {
        if (Stage.IsDue(step, TimeSpan.FromHours(12), offset: 23))
        {
            ShareWireStory(stage.RandomFor("wire", step), step);
        }

        if (Stage.IsDue(step, TimeSpan.FromHours(6), offset: 29))
        {
            ShareWalledPaper(stage.RandomFor("paper", step), step);
        }
    }

    private void ShareWireStory(Random random, long step)
    {
        var headline = random.Pick(WireHeadlines).Fill(random);
        LinkCard[] cards =
        [
            .. WireSites.Select(
                site => stage.Publish(headline with { Title = $"{headline.Title} | {site}" }, site, step)),
        ];
        stage.Judge.AddStory(headline.Title, [.. cards.Select(card => card.Url)]);
        foreach (var (index, follow) in stage.SomeFollows(2 * cards.Length, random).Index())
        {
            follow.Post(new PostDraft(random.Pick(PostTexts.AboutALink)) { Card = cards[index % cards.Length] });
        }
    }

    private void ShareWalledPaper(Random random, long step)
    {
        var turn = step / (TimeSpan.FromHours(6).Ticks / Steps.Length.Ticks);
        var (title, summary) = Papers[turn % Papers.Length].Fill(random);
        var path = $"/articles/{step}";
        var url = turn % 4 == 0
            ? stage.Web.Plain(path, "Hold on while we look at your browser", "journal")
            : stage.Web.Redirect(path, stage.Web.Plain(
                "/help/turn-cookies-on", "Your browser takes no biscuits", "journal"), 302, "journal");
        stage.Judge.AddStory(title, url);
        foreach (var follow in stage.SomeFollows(random.Next(5, 9), random))
        {
            follow.Post(new PostDraft(random.Pick(PostTexts.AboutALink)) { Card = new LinkCard(url, title, summary) });
        }
    }
}
