using System.Net;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;
using Weir.Simulator.Jetstream;
using Weir.Simulator.Mastodon;
using Weir.Simulator.OAuth;
using Weir.Simulator.Web;
using Weir.Simulator.Xrpc;

namespace Weir.Simulator;

/// <summary>
/// A web server that stands in for everything that Weir talks to, on one port: Jetstream, the
/// AppView, a PDS, the PLC directory, the image CDN, linked sites and Mastodon.
/// </summary>
public sealed class Simulation : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly List<ListenOptions> _listeners = [];
    private volatile bool _ready;

    private Simulation(SimulationOptions options)
    {
        Bluesky = new BlueskyNetwork(options.Clock, options.Seed);
        SignIn = new AuthorizationServer(Bluesky);
        Web = new LinkedSites(() => Url);
        Mastodon = new MastodonServer(options.Clock, () => Url);
        Requests = new RequestLog(options.LogRequests);
        JetstreamHosts = Enumerable.Range(0, options.JetstreamHosts)
            .Select(index => new JetstreamHost(Bluesky.Log, () => UrlOf(index), index, options.Seed))
            .ToList();
        _app = BuildApplication(options);
        MapEndpoints();
    }

    /// <summary>
    /// The address of every simulated HTTP server, such as <c>http://127.0.0.1:4711/</c>.
    /// </summary>
    public Uri Url => UrlOf(0);

    public BlueskyNetwork Bluesky { get; }

    public JetstreamHost Jetstream => JetstreamHosts[0];

    public IReadOnlyList<JetstreamHost> JetstreamHosts { get; }

    public AuthorizationServer SignIn { get; }

    public LinkedSites Web { get; }

    public MastodonServer Mastodon { get; }

    public RequestLog Requests { get; }

    public HttpFaults Faults { get; } = new();

    /// <param name="populate">Runs once the port is known. Until it returns, every request gets 503.</param>
    public static async Task<Simulation> StartAsync(
        SimulationOptions? options = null, Action<Simulation>? populate = null)
    {
        var simulation = new Simulation(options ?? new SimulationOptions());
        await simulation._app.StartAsync();
        populate?.Invoke(simulation);
        simulation._ready = true;
        return simulation;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var host in JetstreamHosts)
        {
            host.Disconnect();
        }

        await _app.StopAsync();
        await _app.DisposeAsync();
    }

    private WebApplication BuildApplication(SimulationOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Services.AddRouting();
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromMilliseconds(200));
        builder.Logging
            .SetMinimumLevel(LogLevel.None)
            .AddFilter("Microsoft.AspNetCore.Server", LogLevel.Error)
            .AddSimpleConsole();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = null;

            // Each Jetstream host has a listener. Those after the first take any free port.
            for (var index = 0; index < options.JetstreamHosts; index++)
            {
                kestrel.Listen(options.Address, index == 0 ? options.Port : 0, _listeners.Add);
            }
        });
        return builder.Build();
    }

    private void MapEndpoints()
    {
        _app.Use((context, next) => _ready ? next(context) : Fault.Unavailable(context));
        _app.Use(Requests.InvokeAsync);
        _app.Use(Faults.InvokeAsync);
        _app.UseWebSockets();
        _app.MapGet("/readyz", () => "ready");
        _app.MapJetstream(context => JetstreamHosts.First(host => host.V1.Port == context.Connection.LocalPort));
        new AppView(Bluesky, cdn: () => Url).Map(_app, SignIn);
        SignIn.Map(_app);
        _app.MapPds(Bluesky);
        _app.MapPdsSessions(Bluesky);
        _app.MapPlc(Bluesky);
        _app.MapImageCdn(Bluesky);
        _app.MapMastodon(Mastodon);
        _app.MapFallback("{**path}", Web.ServeAsync);
    }

    private Uri UrlOf(int listener)
    {
        var endPoint = _listeners[listener].IPEndPoint!;
        var listensEverywhere = endPoint.Address.Equals(IPAddress.Any) || endPoint.Address.Equals(IPAddress.IPv6Any);
        var address = listensEverywhere ? IPAddress.Loopback : endPoint.Address;
        return new Uri($"http://{new IPEndPoint(address, endPoint.Port)}");
    }

    /// <summary>Leaves Ctrl-C and SIGTERM to the process that owns the simulation.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
