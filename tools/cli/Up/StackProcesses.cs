using Weir.Cli.Output;
using Weir.Contracts;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Cli.Up;

/// <summary>
/// Starts the processes of one <c>weir up</c>: the servers, the services, and the simulator and
/// trace viewer if they are wanted. Disposing of it stops whatever was started.
/// </summary>
internal sealed class StackProcesses(UpOptions options, Terminal terminal) : IAsyncDisposable
{
    private readonly HttpClient _probeClient = new(new SocketsHttpHandler { UseProxy = false });
    private readonly Supervisor _supervisor = new(terminal, TimeProvider.System);
    private readonly List<ManagedProcess> _services = [];
    private ManagedProcess? _simulator;
    private ManagedProcess? _traceViewer;
    private ServerSet? _servers;
    private StackSettings? _settings;

    public StackSettings Settings =>
        _settings ?? throw new InvalidOperationException("The stack has not been started.");

    private ManagedProcess Api => _services.Single(service => service.Name == ServiceNames.QueryApi);

    private ServerSetOptions ServerOptions => new(options.Folder, options.Ports.Servers) { Report = terminal.Progress };

    /// <summary>Starts everything, and returns once all but query-api is ready.</summary>
    public async Task StartAsync(CancellationToken cancellation)
    {
        var caller = CallerEnvironment.OfThisProcess();
        var services = ServiceCatalog.ServicesFor(options, caller);
        ServiceCatalog.RequireInstalled(options.IsSimulated ? services.Append(ServiceCatalog.Simulator) : services);
        await CleanUpEarlierRunAsync(cancellation);
        options.Ports.RequireFree(services, options.IsSimulated, options.Traces);

        // A capture may be refused, and then no server needs to start.
        if (options.Replay is not null)
        {
            await StartSimulatorAsync(cancellation);
        }

        if (options.Traces)
        {
            await StartTraceViewerAsync(cancellation);
        }

        var startingServers = StartServersAsync(cancellation);
        await Task.WhenAll(startingServers, options.Demo ? StartSimulatorAsync(cancellation) : Task.CompletedTask);
        var adminKey = Secrets.ReadOrCreate(options.Folder.AdminKeyFile, Secrets.Generate);
        var serviceKey = Secrets.ReadOrCreate(options.Folder.ServiceKeyFile, Secrets.Generate);
        _settings = new StackSettings(options, caller, services, await startingServers, adminKey, serviceKey);

        terminal.Progress($"Starting {string.Join(", ", services)}...");
        _services.AddRange(services.Select(CreateService));
        await Api.SpawnAsync(cancellation);
        var others = _services.FindAll(service => service != Api);
        await Task.WhenAll(others.Select(service => service.StartAsync(cancellation)));
        others.ForEach(_supervisor.Watch);
    }

    /// <summary>
    /// Lets query-api report that it is ready, and waits until it does. It has been held back until now, so that its
    /// <c>/readyz</c> means that the whole stack is ready.
    /// </summary>
    public async Task OpenApiAsync(CancellationToken cancellation)
    {
        await File.WriteAllTextAsync(options.Folder.ReadyFile, "", cancellation);
        await Api.WaitUntilReadyAsync(cancellation);
        _supervisor.Watch(Api);
    }

    public async ValueTask DisposeAsync()
    {
        // The supervisor stops first, or it would start everything again. The services stop next, while
        // the servers can still take their last writes.
        await _supervisor.DisposeAsync();
        await Task.WhenAll(_services.Select(service => service.StopAsync()));

        var stops = new List<Task>();
        if (_simulator is not null)
        {
            stops.Add(_simulator.StopAsync());
        }

        if (_servers is not null)
        {
            stops.Add(_servers.DisposeAsync().AsTask());
        }

        await Task.WhenAll(stops);
        if (_traceViewer is not null)
        {
            await _traceViewer.StopAsync();
        }

        _probeClient.Dispose();
    }

    private async Task CleanUpEarlierRunAsync(CancellationToken cancellation)
    {
        File.Delete(options.Folder.ReadyFile);
        var leftovers = await Leftovers.StopAsync(options.Folder);
        if (leftovers.Count > 0)
        {
            terminal.Progress($"Stopped what an earlier run left behind: {string.Join(", ", leftovers)}.");
        }

        await ServerSet.RemoveContainersAsync(ServerOptions, cancellation);
        if (options.StartsEmpty)
        {
            await ServerSet.DeleteDataAsync(ServerOptions, cancellation);
        }
    }

    private async Task StartSimulatorAsync(CancellationToken cancellation)
    {
        var port = options.Ports.Simulator;
        string[] mode = options.Replay is null ? ["--demo"] : ["--replay", options.Replay];
        string[] command = [.. ServiceCatalog.CommandOf(ServiceCatalog.Simulator), "--port", $"{port}", .. mode];
        _simulator = CreateProcess(ServiceCatalog.Simulator, new Launch(command), port);
        try
        {
            await _simulator.StartAsync(cancellation);
        }
        catch (StartupException)
        {
            // When the simulator refuses a capture, it logs a single line that is written for the user.
            var log = _simulator.LogTail(2);
            if (log.Count == 1)
            {
                throw new StartupException(log[0]);
            }

            throw;
        }

        // The log says what is being served, and which lines of a capture were skipped.
        foreach (var line in _simulator.LogTail(100))
        {
            terminal.Progress(line);
        }

        _supervisor.Watch(_simulator);
    }

    private async Task StartTraceViewerAsync(CancellationToken cancellation)
    {
        var ports = options.Ports;
        var launch = await TraceViewer.DescribeAsync(
            options.Folder, ports.Traces, ports.Otlp, terminal.Progress, cancellation);
        _traceViewer = CreateProcess("traces", launch, ports.Traces, readyPath: "/");
        await _traceViewer.StartAsync(cancellation);
        _supervisor.Watch(_traceViewer);
    }

    private async Task<ServerAddresses> StartServersAsync(CancellationToken cancellation)
    {
        terminal.Progress($"Starting PostgreSQL, RabbitMQ and Redis in {options.Folder.Root}...");
        _servers = await ServerSet.StartAsync(ServerOptions, cancellation);
        foreach (var process in _servers.Processes)
        {
            _supervisor.Watch(process);
        }

        return _servers.Addresses;
    }

    private ManagedProcess CreateService(string name)
    {
        var launch = new Launch(ServiceCatalog.CommandOf(name)) { Environment = Settings.VariablesFor(name) };
        return CreateProcess(name, launch, options.Ports.OpsOf(name));
    }

    private ManagedProcess CreateProcess(string name, Launch launch, int readyPort, string readyPath = "/readyz")
    {
        var readyUrl = PortPlan.UrlOf(readyPort) + readyPath;
        return new ManagedProcess(name, options.Folder, launch, cancellation => IsReadyAsync(readyUrl, cancellation));
    }

    private async Task<bool> IsReadyAsync(string url, CancellationToken cancellation)
    {
        using var reply = await _probeClient.GetAsync(url, cancellation);
        return reply.IsSuccessStatusCode;
    }
}
