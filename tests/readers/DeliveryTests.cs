using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using MimeKit;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Simulator.Bluesky;
using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

/// <summary>The digest and the alerts, by mail and by webhook.</summary>
internal sealed class DeliveryTests
{
    private Account[] _follows = null!;
    private Member _member = null!;
    private Visitor _visitor = null!;
    private string _address = null!;

    [SetUp]
    public async Task Join()
    {
        var account = World.Bluesky.CreateAccount();
        (_follows, _address) = (World.Bluesky.CreateAccounts(3), $"{Fresh.Name()}@example.com");
        Array.ForEach(_follows, follow => account.Follow(follow));
        Share(_follows[0], "Otters return to the harbour", "They were gone for forty years.", hoursAgo: 3);
        Share(_follows[1], "From the one who is blocked", hoursAgo: 3);
        _member = await AddMemberAsync(account);
        await Eventually.That(() => TitlesAsync(_member), Has.Length.EqualTo(2));
        _visitor = await Visitor.OfAsync(_member);
        await _visitor.ChangeAsync("digest", ("hour", $"{DateTimeOffset.UtcNow.AddHours(-1).Hour}"), ("zone", "UTC"));
    }

    [Test]
    public async Task ADigestHasBothPartsLeavesOutTheBlockedAndStopsWithOneClick()
    {
        await ConfirmAddressAsync();
        await _visitor.ChangeAsync("block", ("action", "block"), ("target", _follows[1].Handle));

        var digest = await ReceiveDigestAsync(_member.Did, _address);

        Assert.That(
            new[] { digest.TextBody, digest.HtmlBody },
            Has.All.Contain("Otters return").And.All.Contain("gone for forty years").And.All.Contain(_follows[0].Handle)
                .And.All.Contain("/link?url=").And.None.Contain("who is blocked"));
        Assert.That(digest.HtmlBody, Does.Contain("<img"));
        Assert.That(digest.Headers[HeaderId.ListUnsubscribePost], Is.EqualTo("List-Unsubscribe=One-Click"));

        var stop = digest.Headers[HeaderId.ListUnsubscribe]!.Trim(' ', '<', '>');
        await new Visitor(Api).GetAsync(stop);
        Assert.That(await WantsDigestsAsync(), Is.True);
        Assert.That((await new Visitor(Api).PostAsync($"{stop}x")).Status, Is.EqualTo(410));
        await new Visitor(Api).PostAsync(stop, ("List-Unsubscribe", "One-Click"));
        Assert.That(await WantsDigestsAsync(), Is.False);

        async Task<bool> WantsDigestsAsync() => (await Stores.QueryAsync<bool>(
            "SELECT digests_from IS NOT NULL FROM query_api.destinations WHERE member = $1", _member.Did)).Single();
    }

    [Test]
    public async Task ADigestDoesNotRepeatYesterdays()
    {
        var now = DateTimeOffset.UtcNow;
        var today = DateOnly.FromDateTime(now.UtcDateTime);
        var yesterdays = await TitlesOfDigestAsync(today.AddDays(-1), now.AddHours(-2));
        Share(_follows[2], "Only today");
        await Eventually.That(() => TitlesAsync(_member), Has.Length.EqualTo(3));

        Assert.That(yesterdays, Has.Length.EqualTo(2));
        Assert.That(await TitlesOfDigestAsync(today, now.AddMinutes(5)), Is.EqualTo(new[] { "Only today" }));

        async Task<string[]> TitlesOfDigestAsync(DateOnly day, DateTimeOffset at)
        {
            await using var scope = Api.Services.CreateAsyncScope();
            var digest = await scope.ServiceProvider.GetRequiredService<Digests>().MakeAsync(_member.Did, day, at, default);
            return [.. digest.Sections.SelectMany(section => section.Links).Select(link => link.Title)];
        }
    }

    [Test]
    public async Task AnAlertWaitsOutADeadServerAndTwoReplicasSendItOnceToConfirmedAddressesOnly()
    {
        await ConfirmAddressAsync();
        await _visitor.ChangeAsync("mail-choices", ("alerts", "on"));
        await _visitor.ChangeAsync("add-alert", ("min", "1"), ("words", "breaking"));
        var unconfirmed = $"{Fresh.Name()}@example.com";
        var neighbour = World.Bluesky.CreateAccount();
        neighbour.Follow(_follows[2]);
        var other = await Visitor.OfAsync(await AddMemberAsync(neighbour));
        await other.ChangeAsync("mail-address", ("address", unconfirmed));
        await other.ChangeAsync("mail-choices", ("alerts", "on"));
        await other.ChangeAsync("add-alert", ("min", "1"), ("words", "breaking"));
        await Mail.FirstToAsync(unconfirmed);
        await using var replica = await StartReplicaAsync();

        await Mail.CloseAsync();
        try
        {
            Share(_follows[2], "Breaking waves at the weir");
            await HurryAsync(async () => (await _visitor.GetAsync("/settings")).Text.Contains("not taking mail just now"));
        }
        finally
        {
            await Mail.OpenAsync();
        }

        await HurryAsync(async () => (await Stores.QueryAsync<int>("SELECT kind FROM query_api.deliveries WHERE due_at IS NOT NULL")).Count == 0);
        Assert.That(Mail.To(_address).Skip(1).Select(mail => mail.Subject), Is.EqualTo(new[] { "Breaking waves at the weir" }));
        Assert.That(Mail.To(unconfirmed), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task EachKindOfWebhookGetsAnAlertInItsOwnFormAfterAFailure()
    {
        ConcurrentQueue<(string Kind, string Query, string Body)> taken = new();
        var failures = 1;
        foreach (var kind in new[] { "ntfy", "slack", "discord" })
        {
            var url = World.Web.Serve($"/{Fresh.Name()}", async http =>
            {
                using var body = new StreamReader(http.Request.Body);
                var text = await body.ReadToEndAsync();
                if (Interlocked.Decrement(ref failures) == 0)
                {
                    http.Response.StatusCode = 503;
                }
                else if (!text.Contains("will post your alerts"))
                {
                    taken.Enqueue((kind, http.Request.Query["title"].ToString(), text));
                }
            });
            await _visitor.ChangeAsync("add-webhook", ("kind", kind), ("url", $" <{url}> "));
        }

        await _visitor.ChangeAsync("add-alert", ("min", "1"), ("words", "breaking"));
        const string Title = "Breaking <!channel> Ærø";
        Share(_follows[2], Title);
        await HurryAsync(() => Task.FromResult(taken.Count == 3));

        var byKind = taken.ToDictionary(call => call.Kind);
        Assert.That(byKind["ntfy"].Query, Is.EqualTo(Title));
        Assert.That((string?)JsonNode.Parse(byKind["slack"].Body)!["text"], Does.Contain("|Breaking &lt;!channel&gt; Ærø>"));
        Assert.That((string?)JsonNode.Parse(byKind["discord"].Body)!["embeds"]![0]!["title"], Is.EqualTo(Title));
    }

    private async Task ConfirmAddressAsync()
    {
        await _visitor.ChangeAsync("mail-address", ("address", $" A Reader <{_address}> "));
        var link = Mailbox.LinkIn(await Mail.FirstToAsync(_address), "/mail/confirm");
        Assert.That((await new Visitor(Api).PostAsync(link)).Text, Does.Contain("Your address is confirmed"));
    }
}
