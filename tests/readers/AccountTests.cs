using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

/// <summary>A member's browsers, settings and own data.</summary>
internal sealed class AccountTests
{
    private Member _member = null!;
    private Visitor _visitor = null!;

    [SetUp]
    public async Task SignIn()
    {
        _member = await AddMemberAsync(World.Bluesky.CreateAccount());
        _visitor = await Visitor.OfAsync(_member);
    }

    [Test]
    public async Task ADeviceLinkAddsOneBrowserWhichCanBeEndedByItself()
    {
        var link = (await _visitor.ChangeAsync("add-device")).Secret;
        var (phone, code) = (new Visitor(Api), link.Split("code=")[1]);
        Assert.That((await new Visitor(Api).GetAsync(link)).Text, Does.Contain("Add this device?"));

        Assert.That((await phone.SubmitAsync(link, "/signin/device", ("code", code))).Status, Is.EqualTo(200));
        Assert.That((await new Visitor(Api).GetAsync(link)).Status, Is.EqualTo(410));

        await _visitor.ChangeAsync("end-session", ("id", (await _visitor.GetAsync("/settings")).ValueOf("id")));
        Assert.That((await phone.GetAsync("/")).Text, Does.Contain("This browser has been signed out"));
        Assert.That((await _visitor.GetAsync("/")).Status, Is.EqualTo(200));
    }

    [Test]
    public async Task ReloadingShowsTheSameFeedAddresses()
    {
        var shown = await _visitor.ChangeAsync("new-feeds");

        Assert.That((await _visitor.GetAsync(shown.Url.AbsoluteUri)).Secret, Is.EqualTo(shown.Secret));
        Assert.That((await new Visitor(Api).GetAsync(shown.Secret)).Status, Is.EqualTo(200));
    }

    [TestCase("digest", "zone", "Mars/Olympus")]
    [TestCase("add-alert", "domain", "not a site")]
    [TestCase("add-source", "url", "my list")]
    [TestCase("mail-address", "address", "me at home")]
    [TestCase("add-webhook", "url", "my topic")]
    [TestCase("mute", "target", "some body")]
    public async Task ATypoBringsTheSettingsBackWithWhatWasTyped(string change, string field, string typed)
    {
        var answer = await _visitor.ChangeAsync(change, (field, typed), ("hour", "7"), ("min", "1"), ("action", change));

        Assert.That((answer.Status, answer.Html.Split("role=\"alert\"").Length - 1), Is.EqualTo((400, 1)));
        Assert.That(answer.Html, Does.Contain($"name=\"{field}\" value=\"{typed}\""));
        Assert.That(answer.Text, Does.Not.Match(@"\b[a-z]+_[a-z]+\b"));
    }

    [Test]
    public async Task AnAlertIsNotAddedTwice()
    {
        await _visitor.ChangeAsync("add-alert", ("min", "2"), ("domain", "example.com"), ("words", "otters"));
        await _visitor.ChangeAsync("add-alert", ("min", "2"), ("domain", "www.Example.com"), ("words", " Otters "));

        Assert.That(
            await Stores.QueryAsync<string>("SELECT domain FROM query_api.alert_rules WHERE member = $1", _member.Did),
            Has.Count.EqualTo(1));
    }

    [Test]
    public async Task AnUnknownAddressAndARevokedLinkSaySo()
    {
        var unknown = await _visitor.GetAsync("/setings");
        await _visitor.ChangeAsync("new-sign-in");

        Assert.That((unknown.Status, unknown.Text.Contains("There is no such page")), Is.EqualTo((404, true)));
        Assert.That((await new Visitor(Api).GetAsync(_member.SignInUrl)).Text, Does.Contain("revoked or replaced"));
        Assert.That((await _visitor.GetAsync("/")).Status, Is.EqualTo(200));
    }

    [Test]
    public async Task NoPageOrFormReachesAnotherMembersThings()
    {
        var (mark, curator) = (Fresh.Name(), World.Bluesky.CreateAccount());
        var list = Simulator.Bluesky.GraphActions.CreateList(curator, mark, [curator]);
        var source = (await _visitor.ChangeAsync("add-source", ("url", list.Uri))).Url.Query.Split('=')[1];
        await _visitor.ChangeAsync("add-alert", ("min", "1"), ("words", mark));
        await _visitor.ChangeAsync("mail-address", ("address", $"{mark}@example.com"));
        await _visitor.ChangeAsync("mute-phrase", ("action", "mute-phrase"), ("target", mark));
        var other = await Visitor.OfAsync(await AddMemberAsync(World.Bluesky.CreateAccount()));
        var feeds = (await other.ChangeAsync("new-feeds")).Secret;
        var before = await OwnIdsAsync();

        foreach (var change in new[] { "remove-source", "remove-alert", "remove-destination", "end-session" })
        {
            foreach (var id in before)
            {
                await other.ChangeAsync(change, ("id", id));
            }
        }

        Assert.That(await OwnIdsAsync(), Has.Count.EqualTo(4).And.EquivalentTo(before));
        Assert.That((await _visitor.GetAsync("/export")).Html.Split(mark), Has.Length.GreaterThan(4));
        foreach (var page in new[] { "/", "/settings", "/export", $"/export?viewer={_member.Did}" })
        {
            Assert.That((await other.GetAsync(page)).Html, Does.Not.Contain(mark), page);
        }

        string[] ofTheSource = [$"/?source={source}", $"/latest?source={source}", feeds.Replace("top.atom", $"{source}.atom")];
        foreach (var page in ofTheSource)
        {
            Assert.That((await other.GetAsync(page)).Status, Is.EqualTo(404), page);
        }

        Task<List<string>> OwnIdsAsync() => Stores.QueryAsync<string>(
            """
            SELECT id::text FROM query_api.alert_rules WHERE member = $1
            UNION ALL SELECT id::text FROM query_api.destinations WHERE member = $1
            UNION ALL SELECT id::text FROM query_api.browser_sessions WHERE member = $1
            UNION ALL SELECT $2 FROM query_api.subscriptions WHERE member = $1
            """,
            _member.Did,
            source);
    }

    [Test]
    public async Task TheOperatorsPageOpensWithTheAdminKeyAlone()
    {
        Assert.That((await _visitor.GetAsync("/operator")).Status, Is.EqualTo(401));
        Assert.That((await _visitor.SubmitAsync("/operator", "/operator", ("key", _member.Token))).Status, Is.EqualTo(401));

        var page = await new Visitor(Api).SubmitAsync("/operator", "/operator", ("key", $"{TestEnvironment.AdminKey}\n"));

        Assert.That(page.Text, Does.Contain(_member.Handle).And.Contain("Queues"));
    }
}
