using Weir.Simulator.Bluesky;
using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

/// <summary>What the front page and the following page do for somebody who comes back.</summary>
internal sealed class DailyPageTests
{
    private const string Otters = "Otters return to the harbour";
    private const string Bridge = "The harbour bridge will return";

    private Account[] _follows = null!;
    private Member _member = null!;
    private Visitor _visitor = null!;

    [SetUp]
    public async Task Join()
    {
        var account = World.Bluesky.CreateAccount();
        _follows = World.Bluesky.CreateAccounts(2);
        Array.ForEach(_follows, follow => account.Follow(follow));
        _follows[0].SetProfile("Wilhelmina Reed");
        Share(_follows[0], Otters, "Gone for forty years.", hoursAgo: 5);
        _follows[1].Repost(Share(World.Bluesky.CreateAccount(), Bridge, hoursAgo: 1));
        _member = await AddMemberAsync(account);
        await Eventually.That(() => TitlesAsync(_member), Has.Length.EqualTo(2));
        _visitor = await Visitor.OfAsync(_member);
    }

    [Test]
    public async Task SearchFindsSharersTheirWordsAndPhrases()
    {
        Assert.That(await ShownAsync("/?q=harbour+return"), Is.EqualTo(new[] { Otters, Bridge }));
        Assert.That(await ShownAsync("/?q=“harbour+bridge”"), Is.EqualTo(new[] { Bridge }));
        Assert.That(await ShownAsync("/?q=\"bridge+harbour\""), Is.Empty);
        Assert.That(await ShownAsync("/?q=forty"), Is.EqualTo(new[] { Otters }));
        await Eventually.That(() => ShownAsync("/?q=wilhelmina"), Is.EqualTo(new[] { Otters }));
    }

    [Test]
    public async Task FiltersAreRememberedInEveryBrowserAndASearchIsNot()
    {
        Assert.That(await ShownAsync("/?reposts=hide&hours=168&q=nothing"), Is.Empty);

        _visitor = await Visitor.OfAsync(_member);

        Assert.That(await ShownAsync("/"), Is.EqualTo(new[] { Otters }));
        Assert.That((await _visitor.GetAsync("/")).Html, Does.Contain("value=\"168\" selected"));
    }

    [Test]
    public async Task WhatIsNewSinceTheLastVisitStaysNewOnReloadingAndWhatWasOpenedCanBeLeftOut()
    {
        await Stores.QueryAsync<string>(
            "UPDATE query_api.reading_habits SET seen_at = now() - '3 hours'::interval WHERE member = $1", _member.Did);
        Assert.That((await _visitor.GetAsync("/")).Text, Does.Contain("New since your last visit"));
        Assert.That(await ShownAsync("/?only=new"), Is.EqualTo(new[] { Bridge }));

        var links = await new LinkService.LinkServiceClient(Api.Grpc(_member.Token)).ListTopLinksAsync(new() { Viewer = _member.Did, Query = "bridge" });
        await _visitor.SubmitAsync("/", "/viewed", ("item", links.Links.Single().CanonicalUrl));

        await Eventually.That(async () => (await _visitor.GetAsync("/")).Html, Does.Contain("story opened"));
        Assert.That(await ShownAsync("/?opened=hide"), Is.EqualTo(new[] { Otters }));

        await _visitor.SubmitAsync("/", "/act", ("action", "save"), ("target", links.Links.Single().CanonicalUrl));
        Assert.That(await ShownAsync("/"), Is.EqualTo(new[] { Otters, Bridge }));
    }

    [Test]
    public async Task UndoingABlockFollowsAgain()
    {
        await _visitor.SubmitAsync("/", "/act", ("action", "block"), ("target", _follows[0].Did));
        Assert.That(await ShownAsync("/?scope=follows"), Is.EqualTo(new[] { Bridge }));

        await _visitor.SubmitAsync("/", "/act", ("action", "block"), ("target", _follows[0].Did), ("undo", "true"));

        await Eventually.That(() => ShownAsync("/?scope=follows"), Is.EqualTo(new[] { Otters, Bridge }));
        await Eventually.That(() => ShownAsync("/following"), Is.EqualTo(new[] { Otters, Bridge }));
    }

    private async Task<string[]> ShownAsync(string address)
    {
        var page = await _visitor.GetAsync(address);
        Assert.That(page.Status, Is.EqualTo(200));
        return [.. new[] { Otters, Bridge }.Where(page.Text.Contains)];
    }
}
