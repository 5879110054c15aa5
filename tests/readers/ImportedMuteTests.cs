using Weir.Simulator.Bluesky;
using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

internal sealed class ImportedMuteTests
{
    [TearDown]
    public void RestoreTheServer() => World.SignIn.TokenLifetime = TimeSpan.FromMinutes(30);

    [Test]
    public async Task MutesComeFromBlueskyStayCurrentAndOutliveTheSession()
    {
        var (account, curator, people) = (World.Bluesky.CreateAccount(), World.Bluesky.CreateAccount(), World.Bluesky.CreateAccounts(4));
        Array.ForEach(people, person => account.Follow(person));
        Share(people[0], "Muted by name");
        Share(people[1], "Muted by a list");
        Share(people[2], "Listed later");
        string[] byWord = ["Cricket tonight", "Crickets sing", "Football again", "Rugby for friends"];
        Array.ForEach(byWord, title => Share(people[3], title));
        var list = curator.CreateList("Bores", [people[1]], "modlist");
        account.Private = new()
        {
            MutedAccounts = [people[0]],
            MutedLists = [list],
            MutedWords = [new("cricket"), new("football", ExpiresAt: DateTimeOffset.UtcNow.AddDays(-1)), new("rugby", SparesFollows: true)],
        };
        var member = await AddMemberAsync(account);
        await Eventually.That(() => TitlesAsync(member), Has.Length.EqualTo(7));

        World.SignIn.TokenLifetime = TimeSpan.FromSeconds(1);
        var visitor = new Visitor(Api);
        await visitor.SignInAsync(account);
        await Eventually.That(() => TitlesAsync(member), Is.EquivalentTo(byWord[1..].Append("Listed later")));
        var own = await new RelationshipService.RelationshipServiceClient(Api.Grpc(member.Token))
            .ListRelationshipsAsync(new() { Kind = RelationshipKind.Muted, From = member.Did });
        Assert.That(own.Relationships, Is.Empty);

        account.Private = account.Private with { MutedAccounts = [] };
        list.AddToList(people[2]);
        await ImportAgainAsync(member.Did);
        var current = Is.EquivalentTo(byWord[1..].Append("Muted by name"));
        await Eventually.That(() => TitlesAsync(member), current);

        World.SignIn.EndSessionsOf(account);
        await ImportAgainAsync(member.Did);
        Assert.That((await visitor.GetAsync("/settings")).Text, Does.Contain("has lapsed").And.Contain("cricket Muted word"));
        Assert.That(await TitlesAsync(member), Is.EquivalentTo(byWord[1..].Append("Muted by name")));
    }
}
