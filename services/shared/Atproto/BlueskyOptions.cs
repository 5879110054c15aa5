using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.DependencyInjection;
using Weir.Shared.Hosting;

namespace Weir.Shared.Atproto;

public sealed class BlueskyOptions
{
    [HttpUrl]
    public Uri AppView { get; set; } = new("https://public.api.bsky.app");

    [HttpUrl]
    public Uri Plc { get; set; } = new("https://plc.directory");

    /// <summary>Where a blob, such as a card's image, is served from.</summary>
    [HttpUrl]
    public Uri ImageCdn { get; set; } = new("https://cdn.bsky.app");

    /// <summary>For each host, shared by every service and replica.</summary>
    [Range(0.1, 100_000)]
    public double RequestsPerSecond { get; set; } = 10;
}

public static class BlueskySetup
{
    /// <summary>Adds <see cref="XrpcClient"/> and <see cref="DidResolver"/>.</summary>
    public static IServiceCollection AddBluesky(this IServiceCollection services)
    {
        services.AddSettings<BlueskyOptions>("Bluesky");
        return services.AddSingleton<XrpcClient>().AddSingleton<DidResolver>();
    }
}
