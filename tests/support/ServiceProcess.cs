using System.Globalization;
using Grpc.Core;
using Grpc.Net.Client;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.TestSupport;

/// <summary>One service as a process of its own, to be measured, killed or paused. The project must reference <c>tools/cli</c>.</summary>
public sealed class ServiceProcess : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly HttpClient _ops = new(new SocketsHttpHandler { UseProxy = false });
    private readonly GrpcChannel _channel;
    private readonly DataFolder _folder;

    /// <param name="settings">Added to <see cref="TestEnvironment.SettingsFor"/>.</param>
    public ServiceProcess(TestEnvironment environment, string service, Dictionary<string, string?> settings)
    {
        var all = environment.SettingsFor(service).Concat(settings).ToDictionary();
        _folder = new DataFolder(_scratch.Path);
        _folder.Create();
        _ops.BaseAddress = new Uri($"http://127.0.0.1:{all["Listen:OpsPort"]}");
        Http = new Uri($"http://127.0.0.1:{all["Listen:HttpPort"]}");
        GrpcAddress = new Uri($"http://127.0.0.1:{all["Listen:GrpcPort"]}");
        _channel = Shared.Rpc.InternalRpc.Connect(GrpcAddress, TestEnvironment.AdminKey);

        var assembly = $"Weir.{CultureInfo.InvariantCulture.TextInfo.ToTitleCase(service).Replace("-", "", StringComparison.Ordinal)}.dll";
        var launch = new Launch(["dotnet", Path.Combine(Repository.CommandFolder, assembly), .. all.Select(s => $"--{s.Key}={s.Value}")])
        {
            Environment = MemoryVariables.All,
        };
        Process = new ManagedProcess(service, _folder, launch, async token => (await _ops.GetAsync("/readyz", token)).IsSuccessStatusCode);
    }

    public ManagedProcess Process { get; }

    public Uri Http { get; }

    public Uri GrpcAddress { get; }

    /// <summary>For a generated client's constructor. It sends the admin key.</summary>
    public CallInvoker Grpc => _channel.CreateCallInvoker();

    public TimeSpan CpuTime
    {
        get
        {
            using var process = System.Diagnostics.Process.GetProcessById(Pid);
            return process.TotalProcessorTime;
        }
    }

    public double PrivateMebibytes => ProcessMemory.PrivateMebibytes(Pid);

    public double PeakMebibytes => ProcessMemory.PeakMebibytes(Pid);

    private int Pid => int.Parse(File.ReadLines(_folder.PidFile(Process.Name)).First(), CultureInfo.InvariantCulture);

    public static async Task<ServiceProcess> StartAsync(
        TestEnvironment environment, string service, Dictionary<string, string?> settings, CancellationToken cancellation)
    {
        var started = new ServiceProcess(environment, service, settings);
        try
        {
            await started.Process.StartAsync(cancellation);
            return started;
        }
        catch
        {
            await started.DisposeAsync();
            throw;
        }
    }

    /// <summary>Freezes the process, as a stalled machine would, while <paramref name="meanwhile"/> runs.</summary>
    public async Task PauseAsync(Task meanwhile)
    {
        await Tool.RunAsync("sh", ["-c", $"kill -STOP {Pid}"]);
        try
        {
            await meanwhile;
        }
        finally
        {
            await Tool.RunAsync("sh", ["-c", $"kill -CONT {Pid}"]);
        }
    }

    public Task<double> MetricAsync(string metric, string label = "") => _ops.MetricAsync(metric, label);

    public async ValueTask DisposeAsync()
    {
        await Process.StopAsync();
        _channel.Dispose();
        _ops.Dispose();
        _scratch.Dispose();
    }
}
