using Weir.Cli.Output;
using Weir.Contracts;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Cli.Up;

/// <summary>The processes of one <c>weir up</c>. Disposing of it stops whatever has been started, in an order that loses nothing.</summary>
internal sealed class Stack(UpOptions options, Terminal terminal) : IAsyncDisposable
{
    private readonly HttpClient _probes = new(new SocketsHttpHandler { UseProxy = false });
    private readonly Supervisor _supervisor = new(terminal, TimeProvider.System);
    private readonly List<ManagedProcess> _services = [];
    private ManagedProcess? _simulator;
    private ManagedProcess? _traceViewer;
    private ServerSet? _servers;
    private StackSettings? _settings;

    public StackSettings Settings => _settings ?? throw new InvalidOperationException("The stack has not been started.");

    /// <summary>Starts all but query-api.</summary>
    public async Task StartBehindTheApiAsync(CancellationToken cancellation)
    {
        var caller = CallerSettings.OfThisProcess();
        var services = ServiceCatalog.ServicesFor(options, caller);
        ServiceCatalog.RequireInstalled(options.IsSimulated ? services.Append(ServiceCatalog.Simulator) : services);

        if (await Leftovers.StopAsync(options.Folder) is [_, ..] leftovers)
        {
            terminal.Progress($"Stopped what an earlier run left behind: {string.Join(", ", leftovers)}.");
        }

        if (options.StartsEmpty)
        {
            ServerSet.DeleteData(options.Folder);
        }

        options.Ports.RequireFree(services, options.IsSimulated, options.Traces);
        await (options.IsSimulated ? StartSimulatorAsync(cancellation) : Task.CompletedTask);
        await (options.Traces ? StartTraceViewerAsync(cancellation) : Task.CompletedTask);

        terminal.Progress($"Starting PostgreSQL, RabbitMQ and Redis in {options.Folder.Root}...");
        _servers = await ServerSet.StartAsync(new(options.Folder, options.Ports.Servers) { Report = terminal.Progress }, cancellation);
        _servers.Processes.ToList().ForEach(_supervisor.Watch);

        var adminKey = Secrets.ReadOrCreate(options.Folder.AdminKeyFile, Secrets.Generate);
        var serviceKey = Secrets.ReadOrCreate(options.Folder.ServiceKeyFile, Secrets.Generate);
        _settings = new StackSettings(options, caller, services, _servers.Addresses, adminKey, serviceKey);
        await StartServicesAsync([.. services.Where(service => service != ServiceNames.QueryApi)], cancellation);
    }

    /// <summary>It comes last, so that its <c>/readyz</c> speaks for the whole stack.</summary>
    public Task StartApiAsync(CancellationToken cancellation) => StartServicesAsync([ServiceNames.QueryApi], cancellation);

    public async ValueTask DisposeAsync()
    {
        await _supervisor.DisposeAsync();
        await Task.WhenAll(_services.Select(service => service.StopAsync()));
        await Task.WhenAll(_simulator?.StopAsync() ?? Task.CompletedTask, _servers?.DisposeAsync().AsTask() ?? Task.CompletedTask);
        await (_traceViewer?.StopAsync() ?? Task.CompletedTask);
        _probes.Dispose();
    }

    private async Task StartTraceViewerAsync(CancellationToken cancellation)
    {
        var ports = options.Ports;
        var launch = await TraceViewer.DescribeAsync(options.Folder, ports.Traces, ports.Otlp, terminal.Progress, cancellation);
        _traceViewer = Describe("traces", launch, ports.Traces, "/");
        await _traceViewer.StartAsync(cancellation);
        _supervisor.Watch(_traceViewer);
    }

    private async Task StartSimulatorAsync(CancellationToken cancellation)
    {
        string[] mode = options.Replay is { } file ? ["--replay", file] : ["--demo"];
        var launch = new Launch([.. ServiceCatalog.CommandOf(ServiceCatalog.Simulator), "--port", $"{options.Ports.Simulator}", .. mode]);
        _simulator = Describe(ServiceCatalog.Simulator, launch, options.Ports.Simulator);
        try
        {
            await _simulator.StartAsync(cancellation);
        }
        catch (StartupException) when (_simulator.LogTail(2) is [var cause])
        {
            throw new StartupException(cause);
        }

        _simulator.LogTail(100).ToList().ForEach(terminal.Progress);
        _supervisor.Watch(_simulator);
    }

    private async Task StartServicesAsync(IReadOnlyList<string> names, CancellationToken cancellation)
    {
        terminal.Progress($"Starting {string.Join(", ", names)}...");
        var starting = names.Select(name => Describe(
            name,
            new Launch(ServiceCatalog.CommandOf(name)) { Environment = Settings.VariablesFor(name) },
            options.Ports.OpsOf(name))).ToList();
        _services.AddRange(starting);
        await Task.WhenAll(starting.Select(service => service.StartAsync(cancellation)));
        starting.ForEach(_supervisor.Watch);
    }

    private ManagedProcess Describe(string name, Launch launch, int readyPort, string readyPath = "/readyz") =>
        new(name, options.Folder, launch, async cancellation =>
        {
            using var reply = await _probes.GetAsync(PortPlan.UrlOf(readyPort) + readyPath, cancellation);
            return reply.IsSuccessStatusCode;
        });
}
