using Microsoft.Extensions.DependencyInjection;
using Weir.Shared.Hosting;

namespace Weir.Shared.Atproto;

/// <summary>Registers the clients for Bluesky's HTTP services.</summary>
public static class BlueskySetup
{
    /// <summary>Adds <see cref="XrpcClient"/> and <see cref="DidResolver"/>.</summary>
    public static IServiceCollection AddBluesky(this IServiceCollection services)
    {
        services.AddSettings<BlueskyOptions>("Bluesky");
        return services.AddSingleton<XrpcClient>().AddSingleton<DidResolver>();
    }
}
