using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Jetstream;

internal static class JetstreamSetup
{
    public static IServiceCollection AddJetstream(this IServiceCollection services)
    {
        services.AddSettings<JetstreamOptions>("Jetstream");
        return services
            .AddSingleton<Dialer>()
            .AddSingleton<Dictionaries>()
            .AddSingleton<FrameReader>()
            .AddSingleton<Session>()
            .AddSingleton<Reconnector>()
            .AddHostedService<StreamLeader>();
    }
}
