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

/// <summary>
/// Registers the parts of each feature, and maps the few Mastodon routes that are not simply passed through.
/// </summary>
internal static class ProxySetup
{
    public static IServiceCollection AddForwarding(this IServiceCollection services)
    {
        services.AddSettings<MastodonOptions>("Mastodon");
        return services

            // Below the level of warnings, these two log whole URLs, and a URL can hold a token.
            .AddLogging(logging => logging
                .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.Warning)
                .AddFilter("Yarp.ReverseProxy.Forwarder", LogLevel.Warning))
            .AddHttpForwarder()
            .AddSingleton<UpstreamClients>()
            .AddSingleton<Upstreams>()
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
        .AddSingleton<StreamFilter>();

    public static IServiceCollection AddRepeats(this IServiceCollection services)
    {
        services.AddSettings<DedupOptions>("Dedup");
        return services
            .AddSingleton<SeenPosts>()
            .AddSingleton<FailOpen>()
            .AddSingleton<RepeatFilter>()
            .AddSingleton<Removals>()
            .AddSingleton<ReleaseRoutes>()
            .AddSingleton<DedupMetrics>()
            .AddWorker<SeenPostCounter>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(15)))
            .AddExpiry<SeenPostExpiry>();
    }

    public static IServiceCollection AddLinking(this IServiceCollection services) => services
        .AddSingleton<LinkedReaders>()
        .AddSingleton<StatusSharer>()
        .AddWorker<LinkedReaderSync>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(2)))
        .AddHandler<MemberRemoved, MemberRemovedHandler>();

    public static void MapMastodon(this WebApplication app)
    {
        var port = app.Services.Settings<ListenOptions>().HttpPort;
        var upstreams = app.Services.GetRequiredService<Upstreams>();
        app.UseTrustedProxies();
        app.UseWebSockets(new WebSocketOptions { KeepAliveInterval = SocketRelay.PingInterval });

        Map<TimelineRoute>(["GET"], "/api/v1/timelines/{**name}", route => route.ServeAsync);
        Map<StreamRoute>(["GET"], "/api/v1/streaming/{**name}", route => route.ServeAsync);
        Map<StreamRoute>(["GET"], "/{prefix}/api/v1/streaming/{**name}", route => route.ServeAsync);
        Map<StreamingAddress>(["GET"], "/api/v1/instance", route => route.ServeInstanceAsync);
        Map<StreamingAddress>(["GET"], "/api/v2/instance", route => route.ServeInstanceAsync);
        Map<ReleaseRoutes>(["DELETE"], "/api/v1/statuses/{id}", route => route.DeleteAsync);
        Map<ReleaseRoutes>(["POST"], "/api/v1/statuses/{id}/unreblog", route => route.UnboostAsync);
        MapRoute(["GET", "HEAD"], "/oauth/authorize/{**rest}", SignInRoute.RedirectAsync);
        Map<Forwarder>([], "/{**path}", route => route.PassThroughAsync);

        void Map<TRoute>(string[] methods, string pattern, Func<TRoute, RequestDelegate> choose)
            where TRoute : notnull => MapRoute(methods, pattern, choose(app.Services.GetRequiredService<TRoute>()));

        // The routes exist only on the public port, so that the operations and gRPC ports reach no Mastodon server.
        void MapRoute(string[] methods, string pattern, RequestDelegate serve) => app.MapMethods(
            pattern,
            methods,
            http => http.Connection.LocalPort == port
                ? upstreams.ServeAsync(http, serve)
                : Results.NotFound().ExecuteAsync(http));
    }
}
