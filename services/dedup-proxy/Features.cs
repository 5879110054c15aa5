using Weir.Contracts.Messages;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;
using Weir.DedupProxy.Streaming;
using Weir.DedupProxy.Timelines;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.DedupProxy;

/// <summary>What each feature is made of, and which routes are not simply passed through.</summary>
internal static class Features
{
    public static IServiceCollection AddForwarding(this IServiceCollection services)
    {
        services.AddSettings<MastodonOptions>("Mastodon");
        return services

            // Below this level both log whole URLs, and a URL can hold a token.
            .AddLogging(logging => logging
                .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.Warning)
                .AddFilter("Yarp.ReverseProxy.Forwarder", LogLevel.Warning))
            .AddHttpForwarder()
            .AddSingleton<Upstream>()
            .AddSingleton<Forwarder>()
            .AddSingleton<ReaderDirectory>();
    }

    public static IServiceCollection AddTimelines(this IServiceCollection services) => services
        .AddSingleton<TimelineRoute>()
        .AddSingleton<TimelinePages>();

    public static IServiceCollection AddStreaming(this IServiceCollection services) => services
        .AddSingleton<StreamingAddress>()
        .AddSingleton<StreamRoute>()
        .AddSingleton<SocketRelay>()
        .AddSingleton<StreamSieve>();

    public static IServiceCollection AddRepeats(this IServiceCollection services)
    {
        services.AddSettings<DedupOptions>("Dedup");
        return services
            .AddSingleton<SeenPosts>()
            .AddSingleton<FailOpen>()
            .AddSingleton<Sieve>()
            .AddSingleton<Removals>()
            .AddSingleton<ReleaseRoutes>()
            .AddSingleton<DedupMetrics>()
            .AddWorker<SeenPostUpkeep>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(15)))
            .AddExpiry<SeenPostUpkeep>();
    }

    public static IServiceCollection AddLinking(this IServiceCollection services) => services
        .AddSingleton<LinkedReaders>()
        .AddSingleton<StatusSharer>()
        .AddWorker<LinkedReaderSync>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(2)))
        .AddHandler<MemberRemoved, MemberRemovedHandler>();

    public static void MapMastodon(this WebApplication app)
    {
        app.UseTrustedProxies();
        app.UseWebSockets(new WebSocketOptions { KeepAliveInterval = SocketRelay.PingInterval });

        Map<TimelineRoute>(["GET"], "/api/v1/timelines/{**name}", route => route.ServeAsync);
        Map<StreamRoute>(["GET"], "/api/v1/streaming/{**name}", route => route.ServeAsync);
        Map<StreamRoute>(["GET"], "/{prefix}/api/v1/streaming/{**name}", route => route.ServeAsync);
        Map<StreamingAddress>(["GET"], "/api/v1/instance", route => route.ServeInstanceAsync);
        Map<StreamingAddress>(["GET"], "/api/v2/instance", route => route.ServeInstanceAsync);
        Map<ReleaseRoutes>(["DELETE"], "/api/v1/statuses/{id}", route => route.DeleteAsync);
        Map<ReleaseRoutes>(["POST"], "/api/v1/statuses/{id}/unreblog", route => route.UnboostAsync);
        Map<Forwarder>([], "/{**path}", route => route.PassThroughAsync);

        void Map<TRoute>(string[] methods, string pattern, Func<TRoute, RequestDelegate> choose)
            where TRoute : notnull
        {
            var (port, serve) = (app.Services.Settings<ListenOptions>().HttpPort, choose(app.Services.GetRequiredService<TRoute>()));
            app.MapMethods(
                pattern, methods, http => http.Connection.LocalPort == port ? serve(http) : Results.NotFound().ExecuteAsync(http));
        }
    }
}
