using Npgsql;
using Weir.Servers.Processes;
using Weir.Shared.Hosting;

namespace Weir.Deployment.Tests;

/// <summary>What happens when a server that Weir does not run is misnamed or away.</summary>
[Parallelizable]
internal sealed class ManagedServerTests
{
    [Test]
    public async Task TheRolesScriptGivesUpOnAWrongAddressAndNamesIt()
    {
        Assume.That(Programs.Find("psql"), Is.Not.Null, "psql is not installed.");
        var secrets = (await Command.SecretAsync()).StringData.Select(secret => $"{secret.Key}={secret.Value}");
        var unusedPort = FreePorts.Next();

        var (exitCode, output) = await Programs.RunAsync(
            [
                "env", .. secrets, "PGHOST=127.0.0.1", $"PGPORT={unusedPort}", "ROLES_WAIT_SECONDS=1",
                "sh", Path.Combine(Repository.Root, "deploy", "roles.sh"),
            ],
            default);

        Assert.That(exitCode, Is.EqualTo(1));
        Assert.That(output, Does.Contain("Connection refused").And.Contain($"PGHOST is '127.0.0.1', PGPORT '{unusedPort}'"));
    }

    [Test]
    public async Task AServerThatIsAwayBehindAPoolerIsAnOutage()
    {
        var passwords = new Dictionary<string, string> { ["weir"] = "secret" };
        await using var pooler = await PgBouncer.StartAsync(FreePorts.Next(), passwords, "client_login_timeout = 1");
        await using var connection = new NpgsqlConnection($"Host=127.0.0.1;Port={pooler.Port};Username=weir;Password=secret");

        await Assert.ThatAsync(connection.OpenAsync, Throws.TypeOf<PostgresException>().And.Matches<Exception>(Outage.Explains));
    }
}
