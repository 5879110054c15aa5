using Weir.FirehoseIngest.Frames;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Registers the services that read the live stream.</summary>
internal static class JetstreamSetup
{
    public static IServiceCollection AddJetstream(this IServiceCollection services)
    {
        services.AddSettings<JetstreamOptions>("Jetstream");
        return services
            .AddSingleton<ZstdDictionaryCache>()
            .AddSingleton<JetstreamConnector>()
            .AddSingleton<FrameProcessor>()
            .AddSingleton<ServerFilterSender>()
            .AddSingleton<JetstreamClient>()
            .AddSingleton<ReconnectLoop>()
            .AddSingleton<LikeStream>()
            .AddHostedService<JetstreamConsumer>();
    }
}
