using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Microsoft.Extensions.Options;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Backends;

/// <summary>Holds one gRPC channel to each of the other services, which all clients of that service share.</summary>
internal sealed class BackendChannels(IOptions<BackendOptions> backends, IOptions<ServiceKeyOptions> key) : IDisposable
{
    /// <summary>
    /// Stands in for a service that is not deployed. It is never dialled, because the interceptor refuses.
    /// </summary>
    private static readonly Uri Nowhere = new("http://127.0.0.1:0");

    private readonly ConcurrentDictionary<string, GrpcChannel> _channels = new();

    public CallInvoker To(string service)
    {
        var address = backends.Value.AddressOf(service);
        var channel = _channels.GetOrAdd(service, _ => InternalRpc.Connect(address ?? Nowhere, key.Value.ServiceKey));
        return channel.Intercept(new BackendInterceptor(service, isDeployed: address is not null));
    }

    public void Dispose()
    {
        foreach (var channel in _channels.Values)
        {
            channel.Dispose();
        }
    }
}
