using Weir.Cli.Client;
using Weir.Cli.Up;
using Weir.Servers;

namespace Weir.Cli.Tests;

internal sealed class ConnectionTests
{
    private ScratchFolder _scratch = null!;
    private DataFolder _folder = null!;
    private DataFolderLock _lock = null!;

    [OneTimeSetUp]
    public void ClaimAFolder()
    {
        _scratch = new ScratchFolder();
        _folder = new DataFolder(_scratch["running"]);
        _lock = DataFolderLock.Acquire(_folder, new PortPlan(9000));
        File.WriteAllText(_folder.AdminKeyFile, "\uFEFFlocal-key\r\n");
    }

    [OneTimeTearDown]
    public void Release()
    {
        _lock.Dispose();
        _scratch.Dispose();
    }

    [Test]
    public void ARunningStackIsFoundWithItsKey() => Assert.That(
        Connection.Choose(server: null, key: null, port: null, named: null, inUse: _folder),
        Is.EqualTo(new Connection(new Uri("http://127.0.0.1:9001"), "local-key")));

    [TestCase("https://weir.example:9001")]
    [TestCase("http://127.0.0.1:7001")]
    public void TheLocalKeyIsNotSentToAnotherServer(string server) =>
        Assert.That(Connection.Choose(new Uri(server), key: null, port: null, named: null, inUse: _folder).Key, Is.Null);

    [Test]
    public void TheKeyOfAKilledStackIsNotSentToItsPort()
    {
        var killed = new DataFolder(_scratch["killed"]);
        DataFolderLock.Acquire(killed, new PortPlan(9000)).Dispose();
        File.WriteAllText(Path.Combine(killed.RunFolder, "port"), "9000");
        File.WriteAllText(killed.AdminKeyFile, "local-key");

        Assert.That(DataFolderLock.PortsOf(killed), Is.Null);
        Assert.That(Connection.Choose(server: null, key: null, port: 9000, killed, inUse: null).Key, Is.Null);
        Assert.That(() => Connection.Choose(server: null, key: null, port: null, killed, inUse: null), Throws.TypeOf<CommandException>());
    }

    [Test]
    public void AFolderAndItsPortFindTheKey() =>
        Assert.That(Connection.Choose(server: null, key: null, port: 9000, _folder, inUse: null).Key, Is.EqualTo("local-key"));

    [Test]
    public void AGivenKeyWins() =>
        Assert.That(Connection.Choose(server: null, " token\n", port: null, _folder, inUse: null).Key, Is.EqualTo("token"));

    [Test]
    public void AFolderWithNoStackIsNotMistakenForAnotherStack() => Assert.That(
        () => Connection.Choose(server: null, key: null, port: null, new DataFolder(_scratch["idle"]), inUse: _folder),
        Throws.TypeOf<CommandException>().With.Message.StartsWith("No Weir is running on"));
}
