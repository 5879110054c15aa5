using System.Net;
using Weir.Shared.Outbound;
using Weir.Simulator;

namespace Weir.Shared.Tests;

/// <summary>These ask for the guard's verdict, with a resolver of their own. The only server dialled is on loopback.</summary>
internal sealed class AddressGuardTests
{
    [TestCase("127.0.0.1")]
    [TestCase("10.1.2.3")]
    [TestCase("172.16.0.1")]
    [TestCase("192.168.1.1")]
    [TestCase("169.254.1.1")]
    [TestCase("100.64.0.1")]
    [TestCase("0.0.0.0")]
    [TestCase("::1")]
    [TestCase("fd00::1")]
    [TestCase("fe80::1")]
    [TestCase("::ffff:10.1.2.3")]
    public async Task AStrangerCannotNameAPrivateAddressButAnOperatorCan(string address)
    {
        var guard = new AddressGuard(offline: false, Resolving("93.184.215.14", address));

        Assert.That(await AllowsAsync(guard, address, ChosenBy.Stranger), Is.False);
        Assert.That(await AllowsAsync(guard, "mixed.example", ChosenBy.Stranger), Is.False);
        Assert.That(await AllowsAsync(guard, address, ChosenBy.Operator), Is.True);
    }

    [Test]
    public async Task AStrangerCanNameAPublicAddress() =>
        Assert.That(
            await AllowsAsync(new AddressGuard(offline: false, Resolving("93.184.215.14")), "public.example", ChosenBy.Stranger), Is.True);

    [TestCase("127.0.0.1", true)]
    [TestCase("[::1]", true)]
    [TestCase("site.localhost", true)]
    [TestCase("localhost.example", false)]
    [TestCase("10.1.2.3", false)]
    public async Task OfflineAllowsOnlyLoopbackAndLooksNoNameUp(string host, bool isAllowed)
    {
        var guard = new AddressGuard(offline: true, (name, _) => throw new AssertionException($"{name} was looked up."));

        Assert.That(await AllowsAsync(guard, host, ChosenBy.Operator), Is.EqualTo(isAllowed));
        Assert.That(await AllowsAsync(guard, host, ChosenBy.Stranger), Is.EqualTo(isAllowed));
    }

    [Test]
    public async Task ARefusedServerNeverSeesTheRequest()
    {
        await using var web = await Simulation.StartAsync();
        using var client = new HttpClient(new AddressGuard(offline: false, Resolving()).CreateHandler(ChosenBy.Stranger));

        await Assert.ThatAsync(() => client.GetAsync(web.Url), Throws.InnerException.TypeOf<AddressRefusedException>());
        Assert.That(web.Requests.Count(), Is.Zero);
    }

    private static Func<string, CancellationToken, Task<IPAddress[]>> Resolving(params string[] addresses) =>
        (_, _) => Task.FromResult(Array.ConvertAll(addresses, IPAddress.Parse));

    private static async Task<bool> AllowsAsync(AddressGuard guard, string host, ChosenBy chosenBy)
    {
        try
        {
            return (await guard.AllowedAddressesAsync(host, chosenBy, default)).Length > 0;
        }
        catch (AddressRefusedException)
        {
            return false;
        }
    }
}
