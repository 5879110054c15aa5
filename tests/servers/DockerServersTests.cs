using Weir.Servers.Docker;

namespace Weir.Servers.Tests;

internal sealed class DockerServersTests
{
    [Test]
    public void ContainersListenOnLoopbackAndKeepPasswordsOffTheCommandLine()
    {
        using var scratch = new ScratchFolder();
        var identity = ServerIdentity.Generate(ServerKind.Docker);
        var options = new ServerSetOptions(new DataFolder(scratch.Path), new ServerPorts(9000));

        var launches = DockerServers.Describe(new DockerEngine("docker", IsRootless: false), options, identity);

        string[] words = [.. launches.Postgres.Command, .. launches.RabbitMq.Command, .. launches.Redis.Command];
        Assert.That(
            words.Where((_, index) => index > 0 && words[index - 1] == "--publish"),
            Is.EquivalentTo(new[] { "127.0.0.1:9000:15672", "127.0.0.1:9001:5432", "127.0.0.1:9002:6379", "127.0.0.1:9003:5672" }));
        foreach (var password in new[] { identity.PostgresPassword, identity.RabbitMqPassword, identity.RedisPassword })
        {
            Assert.That(words, Has.None.Contains(password));
        }
    }
}
