using Weir.Simulator;
using Weir.Simulator.Xrpc;

namespace Weir.Cli.Tests;

[NonParallelizable]
internal sealed class PublishFeedTests
{
    private const string PasswordVariable = "WEIR_APP_PASSWORD";

    [TearDown]
    public void ForgetThePassword() => Environment.SetEnvironmentVariable(PasswordVariable, null);

    [Test]
    public async Task PublishingWritesBothRecordsAndSignsOut()
    {
        await using var world = await Simulation.StartAsync();
        var account = world.Bluesky.CreateAccount();
        string[] line = ["publish-feed", $"@{account.Handle}", "--hostname", "https://Weir.example/", "--pds", $"{world.Url}", "--offline"];

        Environment.SetEnvironmentVariable(PasswordVariable, "wrong");
        (await Run.WeirAsync(line)).AssertFailedWithOneLine(1, "Invalid identifier or password");
        Environment.SetEnvironmentVariable(PasswordVariable, $"{PdsSessions.AppPassword}\n");
        var run = await Run.WeirAsync(line);

        var records = account.Records("app.bsky.feed.generator")
            .Select(r => (r.Rkey, (string?)r.Value()["did"], (bool?)r.Value()["acceptsInteractions"]));
        Assert.That(
            records, Is.EquivalentTo(new[] { ("top-links", "did:web:weir.example", true), ("for-you", "did:web:weir.example", true) }));
        Assert.That(run.Output, Does.Contain($"CustomFeed__Publisher={account.Did}").And.Not.Contain(PdsSessions.AppPassword));
        Assert.That(world.Requests.Count("deleteSession"), Is.EqualTo(1));
    }
}
