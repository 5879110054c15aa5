using Weir.Shared.Bus;

namespace Weir.QueryApi.Atom;

internal static class AtomSetup
{
    public static IServiceCollection AddAtom(this IServiceCollection services) => services
        .AddScoped<AtomFeeds>()
        .AddScoped<FeedSettings>()
        .AddWorker<AlertWatcher>(new WorkerSchedule(TimeSpan.FromMinutes(1), Lock: "alerts"))
        .AddExpiry<AlertExpiry>();

    public static WebApplication MapAtom(this WebApplication app)
    {
        app.MapGet(
            "/feeds/{name}.atom", (AtomFeeds feeds, string name, string? token, HttpResponse response, CancellationToken cancellation) =>
            feeds.ServeAsync(name, token, response, cancellation));
        return app;
    }
}
