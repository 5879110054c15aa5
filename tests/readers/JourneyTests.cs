using System.Text.Json.Nodes;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using Weir.Simulator.Bluesky;
using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

/// <summary>A reader's whole life on a server, in Chromium. Each page on the way is checked by axe, and for overflow.</summary>
internal sealed class JourneyTests
{
    private Browser _browser = null!;
    private IPage _page = null!;

    [SetUp]
    public async Task StartBrowser()
    {
        _browser = await Browser.StartAsync();
        _page = await _browser.OpenAsync();
    }

    [TearDown]
    public async Task StopBrowser() => await (_browser?.DisposeAsync() ?? default);

    [Test]
    public async Task FromTheSignedOutPageToLeaving()
    {
        var (reader, friend, birder) = (World.Bluesky.CreateAccount(), World.Bluesky.CreateAccount(), World.Bluesky.CreateAccount());
        var address = $"{Fresh.Name()}@example.com";
        reader.Follow(friend);
        Share(friend, "Otters return to the harbour", "They were gone for forty years.", hoursAgo: 3);
        Share(friend, "Your horoscope for the week", hoursAgo: 3);
        Share(birder, "A heron on the weir", hoursAgo: 3);
        friend.Post(new PostDraft("Look") { Images = ["A grey heron"], Tags = ["birds"], Mentions = [birder] });
        reader.Private = new() { MutedWords = [new("horoscope")], Saved = [birder.CreateList("Birders", [birder])] };
        var invitation = await new MemberService.MemberServiceClient(Admin).CreateInvitationAsync(new());

        await InspectAsync("/");
        await _page.GotoAsync(invitation.Url);
        await _page.GetByLabel("Your Bluesky handle").FillAsync(reader.Handle);
        await PressAsync("Sign in with Bluesky");
        await PressAsync("Authorize");
        await _page.GetByText($"Signed in as @{reader.Handle}").WaitForAsync();
        await ExpectAsync("/", ".story h2", "Otters return to the harbour");
        Assert.That(await _page.Locator(".comments").InnerTextAsync(), Does.Contain("gone for forty years"));
        await InspectAsync("/");
        await InspectAsync((await _page.Locator(".shares").GetAttributeAsync("href"))!);

        await ExpectAsync("/following", "figcaption", "A grey heron");
        Assert.That(await _page.Locator(".words a").AllInnerTextsAsync(), Is.EqualTo(new[] { $"@{birder.Handle}", "#birds" }));
        await InspectAsync("/following", "/for-you", "/saved", "/no-such-page", "/operator", "/settings");
        Assert.That(await _page.GetByLabel("Imported from Bluesky").InnerTextAsync(), Does.Contain("horoscope"));

        await PressAsync("Add Birders");
        await _page.WaitForURLAsync(url => url.Contains("source="));
        await ExpectAsync(new Uri(_page.Url).PathAndQuery, ".story h2", "A heron on the weir");

        await GoAsync("/settings");
        await _page.GetByLabel("Hour of the digest").SelectOptionAsync($"{DateTimeOffset.UtcNow.AddHours(-1).Hour}");
        await PressAsync("Set");
        await _page.WaitForURLAsync(url => url.Contains("changed"));
        await _page.GetByLabel("Your e-mail address").FillAsync(address);
        await PressAsync("Send a confirmation");
        await InspectAsync(Mailbox.LinkIn(await Mail.FirstToAsync(address), "/mail/confirm"));
        await PressAsync("Confirm");
        await _page.GetByText("Your address is confirmed").WaitForAsync();
        var digest = await ReceiveDigestAsync(reader.Did, address);
        Assert.That(digest.TextBody, Does.Match("(?s)Otters return.*Birders.*A heron on the weir").And.Not.Contain("horoscope"));

        await GoAsync("/settings");
        var download = await _page.RunAndWaitForDownloadAsync(() => _page.GetByText("Export everything").ClickAsync());
        var export = JsonNode.Parse(await File.ReadAllTextAsync(await download.PathAsync()))!;
        Assert.That($"{export}", Does.Contain(friend.Did).And.Contain("Birders").And.Contain("horoscope").And.Contain(address));

        await PressAsync("Leave this server");
        await PressAsync("Delete my data and leave");
        await _page.GetByText("You have left").WaitForAsync();
        Assert.That((await GoAsync("/"))!.Status, Is.EqualTo(401));
        await Eventually.That(() => TablesThatNameAsync(reader.Did), Is.Empty);
        Assert.That(World.SignIn.StateOf(reader).Tokens, Is.Empty);
    }

    /// <summary>Looks in every table of query-api's that has a member's rows, so that a new one cannot be forgotten.</summary>
    private static async Task<List<string>> TablesThatNameAsync(string member)
    {
        var tables = await Stores.QueryAsync<string>(
            "SELECT table_name::text FROM information_schema.columns WHERE table_schema = 'query_api' AND column_name = 'member'");
        var selects = tables.Select(table => $"SELECT '{table}' FROM query_api.{table} WHERE member = $1");
        return await Stores.QueryAsync<string>(string.Join(" UNION ", selects), member);
    }

    private Task<IResponse?> GoAsync(string address) => _page.GotoAsync(new Uri(Api.Http.BaseAddress!, address).AbsoluteUri);

    private Task PressAsync(string button) => _page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    /// <summary>A page that is still waiting for its links reloads by itself, so it is read in one step.</summary>
    private Task<IReadOnlyList<string>> ExpectAsync(string address, string selector, params string[] texts) => Eventually.That(
        async () =>
        {
            try
            {
                await GoAsync(address);
                return await _page.Locator(selector).AllInnerTextsAsync();
            }
            catch (PlaywrightException)
            {
                return [];
            }
        },
        Is.EqualTo(texts));

    private async Task InspectAsync(params string[] addresses)
    {
        foreach (var address in addresses)
        {
            await Eventually.True(async () => !(await (await GoAsync(address))!.TextAsync()).Contains("http-equiv=\"refresh\""));
            foreach (var (width, scheme) in new[] { (320, ColorScheme.Dark), (1280, ColorScheme.Light) })
            {
                await _page.SetViewportSizeAsync(width, 800);
                await _page.EmulateMediaAsync(new() { ColorScheme = scheme });
                var faults = (await _page.RunAxe()).Violations.Select(fault => $"{fault.Id}: {fault.Nodes[0].Html}");
                Assert.That(faults, Is.Empty, $"{address} at {width} px");
                Assert.That(await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"), Is.AtMost(width), address);
            }
        }
    }
}
