using Weir.Shared.Bus;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>A member's Atom feeds: top links, the daily digest and alerts.</summary>
internal static class AtomSetup
{
    public static IServiceCollection AddAtom(this IServiceCollection services) => services
        .AddScoped<AtomEndpoint>()
        .AddScoped<AtomEntries>()
        .AddScoped<FeedSettings>()
        .AddScoped<Alerts>()
        .AddScoped<Digests>()
        .AddSingleton<LinkHtml>()
        .AddWorker<AlertWorker>(new WorkerSchedule(TimeSpan.FromMinutes(1), Lock: "alerts"))
        .AddExpiry<AlertExpiry>();

    public static WebApplication MapAtom(this WebApplication app)
    {
        app.MapGet(
            "/feeds/{name}.atom",
            (AtomEndpoint endpoint, string name, string? token, HttpContext http) =>
                endpoint.ServeAsync(name, token, http));
        return app;
    }
}
