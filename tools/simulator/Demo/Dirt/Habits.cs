using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo.Dirt;

/// <summary>
/// What well-meaning people and their apps add to a network: links in a signature, a petition that is posted every few
/// hours, tags of unknown names, gift codes, and the links that a bridge puts into a post.
/// </summary>
internal sealed class Habits : IDirt
{
    private const int Signers = 12;
    private const int Petitioners = 10;

    private readonly Stage _stage;
    private readonly Account[] _signers;
    private readonly Account[] _petitioners;
    private readonly Account _bridged;
    private readonly string[] _signature;
    private readonly LinkCard _petition;

    public Habits(Stage stage)
    {
        _stage = stage;
        _signers = stage.SomeFollows(Signers, stage.RandomFor("signers"));
        _petitioners = stage.SomeFollows(Petitioners, stage.RandomFor("petitioners"));
        _bridged = stage.CreateAccount("wren.fedi.bridge", "Wren, from the fediverse");
        stage.Member.Follow(_bridged);
        _signature =
        [
            stage.Web.Article("/", "Readers' Club", "News for members.", "Readers' Club", "readersclub"),
            stage.Web.Article(
                "/donate", "Support the Readers' Club", "Every coin helps.", "Readers' Club", "readersclub"),
        ];

        const string Plea = "Sign the petition to repaint the old pier";
        _petition = new LinkCard(
            stage.Web.Article("/p/repaint-the-old-pier", Plea, "", "Petitions", "petitions"), Plea);
    }

    public void RunStep(long step)
    {
        if (Stage.IsDue(step, TimeSpan.FromHours(1), offset: 11))
        {
            var random = _stage.RandomFor("signature", step);
            var draft = new PostDraft(random.Pick(PostTexts.AboutALink)) { Links = _signature };
            random.Pick(_signers).Post(draft with { Card = _stage.Stories.Pick(random, step).Card });
        }

        if (Stage.IsDue(step, TimeSpan.FromHours(3), offset: 13))
        {
            foreach (var account in _petitioners)
            {
                account.Post(new PostDraft("Have you signed yet?") { Card = _petition });
            }
        }

        if (Stage.IsDue(step, TimeSpan.FromMinutes(40), offset: 17))
        {
            var random = _stage.RandomFor("tag", step);
            var card = _stage.Stories.Pick(random, step).Card;
            var name = random.Next(3) == 0 ? "gift" : $"{random.Pick(["trk", "xcid", "from_app"])}{random.Next(100)}";
            var tagged = card with { Url = $"{card.Url}?{name}={random.Next():x}" };
            random.Pick(_stage.Follows).Post(new PostDraft(random.Pick(PostTexts.AboutALink)) { Card = tagged });
        }

        if (Stage.IsDue(step, TimeSpan.FromHours(8), offset: 19))
        {
            PostThroughBridge(step);
        }
    }

    private void PostThroughBridge(long step)
    {
        var original = _stage.Web.Plain($"/@wren/{step}", "Wren", "fedi");
        var draft = new PostDraft("A long thought about herons, cut short, for")
        {
            Links = [_stage.Web.Plain("/@heron", "Heron", "fedi")],
            Card = new LinkCard(original, "Original post on fedi.localhost"),
        };
        var record = draft.ToRecord(_bridged.Network);
        record["bridgyOriginalUrl"] = original;
        var post = _bridged.Put(Collections.Post, record);
        foreach (var follow in _stage.SomeFollows(7, _stage.RandomFor("bridge", step)))
        {
            follow.Repost(post);
        }
    }
}
