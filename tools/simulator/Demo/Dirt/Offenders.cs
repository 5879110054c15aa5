using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Demo.Dirt;

/// <summary>
/// Accounts whose posts the member should not see: a liar who attaches false cards, posts that moderators label or
/// take down some minutes late, and one account for each of the four kinds of block.
/// </summary>
internal sealed class Offenders : IDirt
{
    private const int StepsUntilModerated = 150;

    private static readonly Headline[] Lures =
    [
        new("What the cameras saw in {town}, all {n} pictures", "Not for work."),
        new("Your {town} parcel is held. Pay {n} cents to release it", "Act today."),
        new("The private addresses of {n} people in {town}", "Share before it is gone."),
    ];

    private static readonly Headline Gripe = new(
        "{n} things that are wrong with everyone in {town}", "A list of grudges.");

    private readonly Stage _stage;
    private readonly Account _liar;
    private readonly Account _lurer;
    private readonly Account[] _inBlocks;
    private readonly Queue<(long Step, Action Moderate)> _reports = [];

    public Offenders(Stage stage)
    {
        _stage = stage;
        _liar = stage.CreateSecondDegree("truthteller", "Truth Teller");
        _lurer = stage.CreateSecondDegree("clickhere", "Click Here");
        _inBlocks =
            [.. Enumerable.Range(1, 4).Select(number => stage.CreateSecondDegree($"grump{number}", $"Grump {number}"))];

        var member = stage.Member;
        var moderator = stage.CreateAccount("listkeeper", "List Keeper");
        member.Block(_inBlocks[0]);
        _inBlocks[1].Block(member);
        member.BlockList(moderator.CreateList("Grumps", [_inBlocks[2]], "modlist"));
        _inBlocks[3].BlockList(moderator.CreateList("Cheerful people", [member], "modlist"));
    }

    public void RunStep(long step)
    {
        while (_reports.TryPeek(out var report) && report.Step <= step)
        {
            _reports.Dequeue().Moderate();
        }

        if (Stage.IsDue(step, TimeSpan.FromHours(2), offset: 31))
        {
            var story = _stage.Stories.Pick(_stage.RandomFor("lie", step), step);
            var lie = new LinkCard(story.Card.Url, "Officials admit that none of it ever happened");
            _liar.Post(new PostDraft { Card = lie, At = Steps.TimeOf(story.Step).AddMinutes(-30) });
        }

        if (Stage.IsDue(step, TimeSpan.FromHours(6), offset: 37))
        {
            PostLure(_stage.RandomFor("lure", step), step);
        }

        if (Stage.IsDue(step, TimeSpan.FromHours(6), offset: 41))
        {
            var random = _stage.RandomFor("gripe", step);
            var author = _inBlocks[step / (TimeSpan.FromHours(6).Ticks / Steps.Length.Ticks) % _inBlocks.Length];
            Spread(author.Post(new PostDraft { Card = _stage.Publish(Gripe.Fill(random), "Grudges", step) }), random);
        }
    }

    private void PostLure(Random random, long step)
    {
        var kind = random.Next(Lures.Length);
        var post = _lurer.Post(new PostDraft { Card = _stage.Publish(Lures[kind].Fill(random), "Look Here", step) });
        Spread(post, random);
        Action[] verdicts = [() => post.Labels = ["porn"], () => post.Labels = ["scam"], () => post.IsTakenDown = true];
        _reports.Enqueue((step + StepsUntilModerated, verdicts[kind]));
    }

    private void Spread(RepoRecord post, Random random)
    {
        foreach (var follow in _stage.SomeFollows(8, random))
        {
            follow.Repost(post);
        }
    }
}
