using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Weir.QueryApi.Access.OAuth;
using Weir.Simulator.Bluesky;
using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

internal sealed class SignInTests
{
    private Account _account = null!;
    private Visitor _visitor = null!;

    [SetUp]
    public async Task Join()
    {
        (_account, _visitor) = (World.Bluesky.CreateAccount($"{Fresh.Name()}.bsky.social"), new Visitor(Api));
        await AddMemberAsync(_account);
    }

    [TearDown]
    public void RestoreTheServer() =>
        (World.SignIn.SubjectOf, World.SignIn.TokenLifetime) = (account => account.Did, TimeSpan.FromMinutes(30));

    [Test]
    public async Task AHandleIsTakenAsPeopleTypeIt()
    {
        var handle = _account.Handle;
        string[] spellings =
            [$" @{handle.ToUpperInvariant()} ", handle.Split('.')[0], $"https://bsky.app/profile/{handle}", _account.Did];
        foreach (var typed in spellings)
        {
            Assert.That((await _visitor.BeginSignInAsync(typed)).Url.Host, Is.EqualTo("bsky.localhost"), typed);
        }

        Assert.That((await _visitor.BeginSignInAsync("nobody.test")).Text, Does.Contain("no account named nobody.test"));
        Assert.That((await _visitor.BeginSignInAsync("two words")).Text, Does.Contain("is not a handle"));
    }

    [Test]
    public async Task TheTokensAreNeitherStoredInTheClearNorLogged()
    {
        Assert.That((await _visitor.SignInAsync(_account)).Text, Does.Contain($"@{_account.Handle}"));
        await ImportAgainAsync(_account.Did);

        var stored = await Stores.QueryAsync<string>("SELECT sessions::text FROM query_api.bluesky_sessions sessions");
        var tokens = World.SignIn.StateOf(_account).Tokens;
        Assert.That(tokens, Has.Length.EqualTo(2));
        Assert.That(stored.Concat(Api.Log.Lines), Has.None.Contain(tokens[0]).And.None.Contain(tokens[1]));
    }

    [Test]
    public async Task AServerCannotSignInAnotherAccountThanTheOneThatWasNamed()
    {
        World.SignIn.SubjectOf = _ => _account.Did;

        var answer = await _visitor.SignInAsync(World.Bluesky.CreateAccount());

        Assert.That(answer.Text, Does.Contain("signed in another account"));
        Assert.That((await _visitor.GetAsync("/")).Status, Is.EqualTo(401));
    }

    [Test]
    public async Task ASignInEndsOnlyInItsOwnBrowserAndOnlyOnce()
    {
        var consent = (await _visitor.BeginSignInAsync(_account.Handle)).Url.AbsoluteUri;
        var elsewhere = await new Visitor(Api).PostAsync(consent, ("answer", "allow"));
        Assert.That(elsewhere.Text, Does.Contain("began in another browser"));

        var callback = elsewhere.Url.AbsoluteUri;
        Assert.That((await _visitor.GetAsync(callback)).Status, Is.EqualTo(200));
        Assert.That((await _visitor.GetAsync(callback)).Status, Is.EqualTo(400));
    }

    [Test]
    public async Task AnAnswerFromAnotherIssuerAndARefusalSignNobodyIn()
    {
        var consent = (await _visitor.BeginSignInAsync(_account.Handle)).Url.AbsoluteUri;
        var callback = (await new Visitor(Api).PostAsync(consent, ("answer", "allow"))).Url.AbsoluteUri;

        Assert.That(
            (await _visitor.GetAsync(callback.Replace("bsky.localhost", "other.localhost"))).Text,
            Does.Contain("another server"));
        Assert.That((await _visitor.SignInAsync(_account, answer: "deny")).Text, Does.Contain("cancelled or refused"));
        Assert.That((await _visitor.GetAsync("/")).Status, Is.EqualTo(401));
    }

    [Test]
    public async Task BehindHttpsItIsAConfidentialClient()
    {
        await using var hosted = await StartReplicaAsync("Web:PublicUrl=https://weir.example");
        var metadata = JsonNode.Parse(await hosted.Http.GetStringAsync(OAuthClient.MetadataPath))!;
        var visitor = new Visitor(hosted);
        Assert.That((await visitor.BeginSignInAsync(_account.Handle)).Text, Does.Contain("answered 400"));

        World.SignIn.ClientMetadata = id => id == $"https://weir.example{OAuthClient.MetadataPath}" ? metadata : null;
        var answer = await visitor.SignInAsync(_account);

        Assert.That((answer.Status, answer.Url.AbsoluteUri), Is.EqualTo((200, "https://weir.example/")));
        Assert.That(metadata["jwks"]!["keys"]![0]!.AsObject().ContainsKey("d"), Is.False);
        Assert.That((int)(await Api.Http.GetAsync(OAuthClient.MetadataPath)).StatusCode, Is.EqualTo(404));
    }

    [Test]
    public async Task ReplicasThatAllFindATokenDueRefreshItOnce()
    {
        // A token that lasts no longer than the margin is due at once.
        World.SignIn.TokenLifetime = TimeSpan.FromSeconds(1);
        await using var other = await StartReplicaAsync();
        await _visitor.SignInAsync(_account);
        await ImportAgainAsync(_account.Did);
        World.SignIn.TokenLifetime = TimeSpan.FromMinutes(30);
        var before = World.SignIn.StateOf(_account).Refreshes;

        await Task.WhenAll(Enumerable.Range(0, 8).Select(async call =>
        {
            await using var scope = (call % 2 == 0 ? Api : other).Services.CreateAsyncScope();
            await scope.ServiceProvider.GetRequiredService<BlueskySessions>()
                .QueryAsync(_account.Did, "app.bsky.actor.getPreferences", CancellationToken.None);
        }));

        Assert.That(World.SignIn.StateOf(_account).Refreshes - before, Is.EqualTo(1));
    }

    [Test]
    public async Task ByDefaultOnlyMembersAndThoseWhomTheOperatorInvitesGetIn()
    {
        var strangers = World.Bluesky.CreateAccounts(2);
        var refusal = await _visitor.SignInAsync(strangers[0]);
        Assert.That((refusal.Status, World.SignIn.StateOf(strangers[0]).Tokens.Length), Is.EqualTo((403, 0)));

        var invitation = await new MemberService.MemberServiceClient(Admin).CreateInvitationAsync(new());
        Assert.That((await _visitor.SignInAsync(strangers[0], invitation.Url)).Status, Is.EqualTo(200));
        Assert.That((await _visitor.ChangeAsync("invite")).Status, Is.EqualTo(404));
        Assert.That((await new Visitor(Api).GetAsync(invitation.Url)).Text, Does.Contain("expired or been used"));
        Assert.That((await new Visitor(Api).SignInAsync(strangers[1], invitation.Url)).Status, Is.EqualTo(403));
    }

    [Test]
    public async Task UnderFollowsAMembersFollowsAndGuestsGetIn()
    {
        var (member, followed, guest) = (World.Bluesky.CreateAccount(), World.Bluesky.CreateAccount(), World.Bluesky.CreateAccount());
        member.Follow(followed);
        guest.Follow(member);
        await AddMemberAsync(member);
        await using var replica = await StartReplicaAsync("Join:Policy=Follows", "Join:MaxMembers=1000");
        var visitor = new Visitor(replica);

        Assert.That((await new Visitor(replica).SignInAsync(guest)).Status, Is.EqualTo(403));
        Assert.That((await visitor.SignInAsync(followed)).Status, Is.EqualTo(200));
        var invitation = (await visitor.ChangeAsync("invite")).Secret;
        Assert.That((await new Visitor(replica).SignInAsync(guest, invitation)).Status, Is.EqualTo(200));
    }

    [Test]
    public async Task UnderAnyoneSeveralAtOnceCannotExceedTheCap()
    {
        var count = (await new MemberService.MemberServiceClient(Admin).ListMembersAsync(new())).TotalSize;
        await using var replica = await StartReplicaAsync("Join:Policy=Anyone", $"Join:MaxMembers={count + 1}");

        var answers = await Task.WhenAll(World.Bluesky.CreateAccounts(3).Select(one => new Visitor(replica).SignInAsync(one)));

        Assert.That(answers.Select(answer => answer.Status), Is.EquivalentTo(new[] { 200, 403, 403 }));
        Assert.That(answers.Count(answer => answer.Text.Contains("as many members as it takes")), Is.EqualTo(2));
        Assert.That((await new Visitor(replica).SignInAsync(_account)).Status, Is.EqualTo(200));
    }
}
