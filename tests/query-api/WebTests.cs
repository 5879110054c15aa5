using Microsoft.Playwright;
using Weir.Simulator.Bluesky;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class WebTests
{
    private const string Markup = "<img src=x onerror=alert(1)><script>alert(1)</script> & \"more\"";

    private Browser _browser = null!;
    private IPage _page = null!;
    private Member _member = null!;
    private Account[] _people = null!;
    private string _site = null!;

    [OneTimeSetUp]
    public async Task StartBrowser() => _browser = await Browser.StartAsync();

    [OneTimeTearDown]
    public async Task StopBrowser() => await (_browser?.DisposeAsync() ?? default);

    /// <summary>The member follows 1 and 2, who both follow 3. Nobody follows 4.</summary>
    [SetUp]
    public async Task SignIn()
    {
        (_people, _site) = (World.Bluesky.CreateAccounts(5), FreshSite());
        _people[1].SetProfile(Markup);
        Array.ForEach(_people[1..3], follow => _people[0].Follow(follow));
        Array.ForEach(_people[1..3], follow => follow.Follow(_people[3]));
        _member = await AddMemberAsync(_people[0]);
        await DeliverAsync(Share(1, "Both"), Share(3, "Both"), Share(2, "Near"), Share(3, "Far"), Share(4, "Strange"));
        _page = await _browser.OpenAsync();
        await _page.GotoAsync(_member.SignInUrl);
    }

    [TearDown]
    public Task Close() => _page.Context.CloseAsync();

    [Test]
    public async Task ThePrivateLinkSignsInOnEveryReplicaUntilItIsRotated()
    {
        var cookie = (await _page.Context.CookiesAsync()).Single(cookie => cookie.Name == "weir");
        Assert.That((_page.Url, cookie.HttpOnly), Is.EqualTo(($"{Api.Http.BaseAddress}", true)));
        Assert.That(
            await _page.Locator(".shares").First.InnerTextAsync(),
            Does.Contain("2 shares: 1 from your follows, 1 from your extended network"));

        await using (var replica = await StartReplicaAsync())
        {
            var reply = await _page.GotoAsync($"{replica.Http.BaseAddress}");
            Assert.That(reply!.Headers["content-security-policy"], Does.StartWith("default-src 'none'").And.Not.Contain("unsafe"));
            Assert.That(reply.Headers["referrer-policy"], Is.EqualTo("no-referrer"));
            await ExpectTitlesAsync("Both", "Near", "Far");
        }

        var rotated = await new TokenService.TokenServiceClient(Api.Grpc(_member.Token))
            .RotateTokenAsync(new() { Kind = TokenKind.SignIn });
        string[] addresses = ["", "latest", "link", "following", "for-you", "saved", "settings", $"signin?token={_member.Token}"];
        foreach (var address in addresses)
        {
            Assert.That((await _page.GotoAsync($"{Api.Http.BaseAddress}{address}"))!.Status, Is.EqualTo(401), address);
        }

        Assert.That(await _page.Locator("main").InnerTextAsync(), Does.Contain("weir add"));
        await _page.GotoAsync(rotated.Url);
        await ExpectTitlesAsync("Both", "Near", "Far");
    }

    [Test]
    public async Task TheTogglesChangeTheListAndStayInTheAddress()
    {
        await _page.GetByRole(AriaRole.Link, new() { Name = "My follows", Exact = true }).ClickAsync();
        await ExpectTitlesAsync("Near", "Both");
        await _page.GetByLabel("Search").FillAsync(_site);
        await _page.GetByLabel("Search").PressAsync("Enter");
        await _page.WaitForURLAsync(url => url.Contains(_site));
        await _page.GetByRole(AriaRole.Link, new() { Name = "Everyone" }).ClickAsync();
        await ExpectTitlesAsync("Both", "Strange", "Far", "Near");
        await _page.GetByLabel("Order").SelectOptionAsync("new");
        await ExpectTitlesAsync("Strange", "Far", "Near", "Both");
        await _page.GetByLabel("Least sharers").SelectOptionAsync("2");
        await ExpectTitlesAsync("Both");

        Assert.That(new Uri(_page.Url).Query, Is.EqualTo($"?scope=everyone&q={_site}&hours=24&order=new&min=2"));
    }

    [Test]
    public async Task ShowMoreAppendsAndASiteLeadsToItsLinks()
    {
        var other = FreshSite();
        var urls = Enumerable.Range(0, 20).Select(number => $"https://{other}/{number}").ToArray();
        await DeliverAsync(Post(_people[1].Did, urls), Post(_people[2].Did, urls));
        await _page.ReloadAsync();

        await _page.GetByRole(AriaRole.Link, new() { Name = "Show more" }).ClickAsync();
        await Eventually.That(() => _page.Locator(".story").CountAsync(), Is.EqualTo(23));
        Assert.That(_page.Url, Is.EqualTo($"{Api.Http.BaseAddress}"));

        await _page.GetByTitle($"Links from {_site}").First.ClickAsync();
        await ExpectTitlesAsync("Both", "Near", "Far");
    }

    [Test]
    public async Task AMuteFromACardIsListedAndCanBeUndone()
    {
        await _page.GetByLabel("Hide, mute or block: Near").PressAsync("Enter");
        await _page.GetByRole(AriaRole.Button, new() { Name = $"Mute @{_people[2].Handle}" }).ClickAsync();
        await ExpectTitlesAsync("Both", "Far");

        var settings = await _page.Context.NewPageAsync();
        await settings.GotoAsync($"{Api.Http.BaseAddress}settings");
        Assert.That(
            await settings.GetByRole(AriaRole.Region, new() { Name = "Muted accounts" }).InnerTextAsync(), Does.Contain(_people[2].Handle));

        await _page.GetByRole(AriaRole.Button, new() { Name = "Undo" }).ClickAsync();
        await ExpectTitlesAsync("Both", "Near", "Far");
    }

    [Test]
    public async Task ACardCanBeOpenedSavedHiddenAndBlockedButNotByAnotherSitesForm()
    {
        var forged = await _page.Context.APIRequest.PostAsync(
            $"{Api.Http.BaseAddress}act",
            new() { Form = _page.Context.APIRequest.CreateFormData().Set("action", "block").Set("target", _people[1].Did) });
        Assert.That(forged.Status, Is.EqualTo(403));

        await _page.GetByRole(AriaRole.Link, new() { Name = "Both", Exact = true }).ClickAsync();
        await Eventually.That(
            async () => (await new RelationshipService.RelationshipServiceClient(Admin)
                .ListRelationshipsAsync(new() { Kind = RelationshipKind.EngagementAffinity, From = _member.Did }))
                .Relationships.Select(edge => edge.To).ToList(),
            Is.EqualTo(new[] { $"https://{_site}/Both" }));

        await _page.GetByLabel("Save: Both").ClickAsync();
        await _page.GetByLabel("Saved. Remove: Both").WaitForAsync();
        await _page.GetByLabel("Hide, mute or block: Near").ClickAsync();
        await _page.GetByRole(AriaRole.Button, new() { Name = "Hide this" }).ClickAsync();
        await ExpectTitlesAsync("Both", "Far");
        await _page.GetByLabel("Hide, mute or block: Far").ClickAsync();
        await _page.GetByRole(AriaRole.Button, new() { Name = $"Block @{_people[3].Handle}" }).ClickAsync();
        await _page.GetByRole(AriaRole.Button, new() { Name = "Block", Exact = true }).ClickAsync();
        await ExpectTitlesAsync("Both");

        await _page.GetByRole(AriaRole.Link, new() { Name = "Saved", Exact = true }).ClickAsync();
        await Eventually.That(() => _page.Locator(".attached strong").AllInnerTextsAsync(), Is.EqualTo(new[] { "Both" }));
    }

    [Test]
    public async Task MarkupInTitlesNamesAndPostsStaysTextAndANewLinkIsAnnouncedQuietly()
    {
        await DeliverAsync(Share(1, Markup) with { Text = Markup }, Share(3, Markup));
        await _page.EvaluateAsync("document.dispatchEvent(new Event('visibilitychange'))");
        await ExpectTitlesAsync("Both", "Near", "Far");
        await _page.GetByRole(AriaRole.Link, new() { Name = "1 new link" }).ClickAsync();
        await ExpectTitlesAsync(Markup, "Both", "Near", "Far");

        await _page.Locator(".shares").First.ClickAsync();
        await _page.Locator(".chart").WaitForAsync();
        Assert.That(await _page.Locator(".words").AllInnerTextsAsync(), Does.Contain(Markup));
        Assert.That(
            await _page.Locator(".note").First.InnerTextAsync(),
            Does.Contain("Followed by").And.Contain(Markup).And.Contain(_people[2].Handle));
        Assert.That(await _page.Locator("main script, img[src=x]").CountAsync(), Is.Zero);
    }

    private PostCreated Share(int person, string title) => Post(_people[person].Did) with
    {
        Links = [new($"https://{_site}/{(title == Markup ? "markup" : title)}", title, ImageUrl: $"https://{_site}/missing.png")],
    };

    private Task<IReadOnlyList<string>> ExpectTitlesAsync(params string[] titles) => Eventually.That(
        async () =>
        {
            try
            {
                await _page.WaitForLoadStateAsync();
                return await _page.Locator(".story h2").AllInnerTextsAsync();
            }
            catch (PlaywrightException)
            {
                // The page was just being left.
                return [];
            }
        },
        Is.EqualTo(titles),
        TimeSpan.FromSeconds(20));
}
