[assembly: ShowServiceLogsOnFailure]

/// <summary>Outside any namespace, so that NUnit runs it around the whole assembly.</summary>
[SetUpFixture]
internal sealed class EveryAssembly
{
    [OneTimeTearDown]
    public Task StopServers() => SharedServers.StopAsync();
}
