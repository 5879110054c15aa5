using Grpc.Core;
using Weir.Contracts;
using Weir.Simulator;

namespace Weir.Faults;

/// <summary>Two sets of the services, on the same servers. Each query-api calls the services of its own set.</summary>
internal sealed class Replicas : IAsyncDisposable
{
    private readonly CancellationToken _cancellation;
    private int _calls;

    public Replicas(TestEnvironment environment, Simulation world, IReadOnlyList<string> services, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        Sets = [CreateSet(), CreateSet()];

        Dictionary<string, ServiceProcess> CreateSet()
        {
            var settings = new Dictionary<string, string?>
            {
                ["Jetstream:Hosts:0"] = $"{world.JetstreamHosts[0].V2}",
                ["Jetstream:Hosts:1"] = $"{world.JetstreamHosts[1].V1}",
                ["Jetstream:IdleSeconds"] = "3",
                ["Jetstream:ReconnectSeconds"] = "0.05",
                ["Backfill:RetrySeconds"] = "1",
                ["Backfill:ReplayMinAccounts"] = $"{Latecomer.ReplayMinAccounts}",
                ["Bluesky:AppView"] = $"{world.Url}",
                ["Bluesky:Plc"] = $"{world.Url}",
                ["Bluesky:RequestsPerSecond"] = "2000",
                ["Mastodon:Upstream"] = $"{world.Url}",
            };
            var set = services.Except([ServiceNames.QueryApi])
                .ToDictionary(name => name, name => new ServiceProcess(environment, name, settings));
            var backends = set.ToDictionary(
                service => $"Services:{service.Key.Replace("-", "", StringComparison.Ordinal)}",
                string? (service) => $"{service.Value.GrpcAddress}");
            set[ServiceNames.QueryApi] = new ServiceProcess(environment, ServiceNames.QueryApi, backends);
            return set;
        }
    }

    public IReadOnlyList<Dictionary<string, ServiceProcess>> Sets { get; }

    public IEnumerable<ServiceProcess> All => Sets.SelectMany(set => set.Values);

    /// <summary>How many calls were answered with "try again".</summary>
    public int Retries { get; private set; }

    /// <summary>What a client must be ready for while a part of Weir is away.</summary>
    public static bool IsPassing(RpcException error) =>
        error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded || error.Status.DebugException is not null;

    /// <summary>Calls the two query-apis in turn until one answers, as a client behind a load balancer would.</summary>
    public async Task<T> CallAsync<T>(Func<CallInvoker, AsyncUnaryCall<T>> call)
    {
        while (true)
        {
            try
            {
                return await call(Sets[Interlocked.Increment(ref _calls) % 2][ServiceNames.QueryApi].Grpc)
                    .ResponseAsync.WaitAsync(_cancellation);
            }
            catch (RpcException error) when (IsPassing(error))
            {
                Retries++;
                await Task.Delay(100, _cancellation);
            }
        }
    }

    public async Task<bool> IsReadingAsync(int set) => await Sets[set][ServiceNames.FirehoseIngest].MetricAsync("weir_ingest_reading") > 0;

    /// <summary>The set whose firehose-ingest holds the lock.</summary>
    public Task<int> ReaderAsync() =>
        Eventually.Until(async () => await IsReadingAsync(0) ? 0 : await IsReadingAsync(1) ? 1 : -1, reader => reader >= 0);

    public async ValueTask DisposeAsync() => await Task.WhenAll(All.Select(service => service.DisposeAsync().AsTask()));
}
