using System.Diagnostics;
using System.Globalization;
using Weir.Servers;
using Weir.Servers.Processes;
using Weir.TestSupport;

namespace Weir.Bench;

/// <summary>One service as a process of its own, so that its time and memory are not the benchmark's.</summary>
internal sealed class ServiceProcess : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly HttpClient _ops;
    private readonly ManagedProcess _process;
    private readonly DataFolder _folder;
    private readonly string _name;

    private ServiceProcess(string name, string assembly, Dictionary<string, string?> settings)
    {
        (_name, _folder) = (name, new DataFolder(_scratch.Path));
        _folder.Create();
        _ops = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        _ops.BaseAddress = new Uri($"http://127.0.0.1:{settings["Listen:OpsPort"]}");
        Http = new Uri($"http://127.0.0.1:{settings["Listen:HttpPort"]}");
        var launch = new Launch(["dotnet", Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll"), .. settings.Select(Argument)]);
        _process = new ManagedProcess(
            name, _folder, launch, async cancellation => (await _ops.GetAsync("/readyz", cancellation)).IsSuccessStatusCode);

        static string Argument(KeyValuePair<string, string?> setting) => $"--{setting.Key}={setting.Value}";
    }

    public Uri Http { get; }

    public TimeSpan CpuTime
    {
        get
        {
            using var process = Process.GetProcessById(Pid);
            return process.TotalProcessorTime;
        }
    }

    /// <summary>Resident memory that no file backs, which leaves out the runtime's and the libraries' code. Linux only.</summary>
    public double PrivateMebibytes => double.Parse(
        File.ReadLines($"/proc/{Pid}/status")
            .First(line => line.StartsWith("RssAnon:", StringComparison.Ordinal))["RssAnon:".Length..^"kB".Length],
        CultureInfo.InvariantCulture) / 1024;

    private int Pid => int.Parse(File.ReadLines(_folder.PidFile(_name)).First(), CultureInfo.InvariantCulture);

    public static async Task<ServiceProcess> StartAsync(
        TestEnvironment environment, string name, string assembly, Dictionary<string, string?> settings, CancellationToken cancellation)
    {
        var service = new ServiceProcess(name, assembly, environment.SettingsFor(name).Concat(settings).ToDictionary());
        try
        {
            await service._process.StartAsync(cancellation);
            return service;
        }
        catch
        {
            await service.DisposeAsync();
            throw;
        }
    }

    /// <summary>The sum of a metric's series whose line holds the label.</summary>
    public async Task<double> MetricAsync(string metric, string label = "") => (await _ops.GetStringAsync("/metrics")).Split('\n')
        .Where(line => line.StartsWith(metric + "{", StringComparison.Ordinal) && line.Contains(label))
        .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));

    public async ValueTask DisposeAsync()
    {
        await _process.StopAsync();
        _ops.Dispose();
        _scratch.Dispose();
    }
}
