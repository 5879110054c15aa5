using System.Text.Json;
using Weir.Servers;

namespace Weir.TestSupport;

/// <summary>The servers that all tests share: those of <c>tools/test</c>, or else a set that the first test to ask starts.</summary>
public static class SharedServers
{
    /// <summary>The environment variable in which <c>tools/test</c> hands its servers' addresses to each test process.</summary>
    public const string Variable = "WEIR_TEST_SERVERS";

    private static readonly Lazy<Task<ServerAddresses>> Addresses = new(() => Task.Run(FindOrStartAsync));
    private static IAsyncDisposable? _started;

    public static Task<ServerAddresses> GetAsync() => Addresses.Value;

    /// <summary>Stops the servers if this process started them.</summary>
    public static async Task StopAsync()
    {
        if (Interlocked.Exchange(ref _started, null) is { } started)
        {
            await started.DisposeAsync();
        }
    }

    private static async Task<ServerAddresses> FindOrStartAsync()
    {
        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } handedOver)
        {
            return JsonSerializer.Deserialize<ServerAddresses>(handedOver)!;
        }

        // Also when the run is interrupted, and no tear-down happens.
        AppDomain.CurrentDomain.ProcessExit += (_, _) => StopAsync().GetAwaiter().GetResult();
        if (await ServerKinds.ChooseAsync() == ServerKind.Docker)
        {
            try
            {
                var containers = new ContainerServers();
                _started = containers;
                return await containers.StartAsync(CancellationToken.None);
            }
            catch (Exception error) when (ServerKinds.Required() is null)
            {
                // Every later start, in this process and in those that it starts, would fail in the same way.
                await Console.Error.WriteLineAsync(ServerKinds.FallbackNotice(error));
                Environment.SetEnvironmentVariable("WEIR_SERVERS", "private");
                await StopAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        var servers = await OwnServers.StartAsync();
        _started = servers;
        return servers.Addresses;
    }
}
