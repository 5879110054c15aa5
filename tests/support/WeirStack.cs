using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Headers;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.TestSupport;

/// <summary>The real <c>weir up --offline</c>, on a scratch folder and free ports. The project must reference <c>tools/cli</c>.</summary>
public sealed class WeirStack : IAsyncDisposable
{
    private const int Ports = 40;
    private const int ServerPortOffset = 29;

    private static readonly TimeSpan StartLimit = TimeSpan.FromMinutes(5);

    private readonly ScratchFolder _scratch = new();
    private readonly ConcurrentQueue<string> _output = new();
    private readonly GrpcChannel _channel;
    private Process? _up;

    public WeirStack()
    {
        Folder = new DataFolder(_scratch["weir data"]);
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://127.0.0.1:{Port}") };
        var handler = new SocketsHttpHandler { UseProxy = false, EnableMultipleHttp2Connections = true };
        _channel = GrpcChannel.ForAddress($"http://127.0.0.1:{Port + 1}", new() { HttpHandler = handler, DisposeHttpClient = true });
    }

    /// <summary>Where the command is. By default it is the one that was built from the checkout.</summary>
    public string CommandFolder { get; init; } = Repository.CommandFolder;

    public int Port { get; } = FreePorts.Block(Ports);

    public DataFolder Folder { get; }

    public string AdminKey => File.ReadAllText(Folder.AdminKeyFile);

    /// <summary>A client for the JSON routes, with the admin key.</summary>
    public HttpClient Http { get; }

    /// <summary>For a bus probe, or a look into the database.</summary>
    public ServerAddresses Servers => ServerSet.AddressesOf(Folder, new ServerPorts(Port + ServerPortOffset));

    /// <summary>All that <c>weir up</c> has printed, on either stream.</summary>
    public string Output => string.Join('\n', _output);

    /// <summary>Runs <c>weir up</c> with these flags, and waits until it is ready.</summary>
    /// <param name="settings">Such as <c>Feeds:MaxEntries</c>. They travel as environment variables.</param>
    public static async Task<WeirStack> StartAsync(IEnumerable<string> flags, IReadOnlyDictionary<string, string>? settings = null)
    {
        var stack = new WeirStack();
        try
        {
            await stack.UpAsync(flags, settings);
            return stack;
        }
        catch
        {
            await stack.DisposeAsync();
            throw;
        }
    }

    /// <summary>Starts it, or starts it again on the same data.</summary>
    public async Task UpAsync(IEnumerable<string> flags, IReadOnlyDictionary<string, string>? settings = null)
    {
        var start = Command(["up", "--offline", "--port", $"{Port}", .. flags]);
        foreach (var (name, value) in settings ?? new Dictionary<string, string>())
        {
            start.Environment[name.Replace(":", "__", StringComparison.Ordinal)] = value;
        }

        _output.Clear();
        _up?.Dispose();
        var up = _up = Process.Start(start)!;
        up.OutputDataReceived += (_, line) => _output.Enqueue(line.Data ?? "");
        up.ErrorDataReceived += (_, line) => _output.Enqueue(line.Data ?? "");
        up.BeginOutputReadLine();
        up.BeginErrorReadLine();

        await Eventually.True(() => up.HasExited || Output.Contains("Weir is up", StringComparison.Ordinal), StartLimit);
        if (up.HasExited)
        {
            await up.WaitForExitAsync();
            throw new StartupException($"weir up ended with exit code {up.ExitCode}:\n{Output}");
        }

        Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", AdminKey);
    }

    /// <summary>Signals <c>weir up</c> itself, and returns its exit code.</summary>
    public async Task<int> StopAsync(Signal signal = Signal.Terminate)
    {
        if (_up is { HasExited: false })
        {
            Posix.Send(_up.Id, signal);
            await Eventually.True(() => _up.HasExited, StartLimit);
        }

        return _up?.ExitCode ?? 0;
    }

    /// <summary>For a generated client's constructor. It sends the admin key unless given a token.</summary>
    public CallInvoker Grpc(string? token = null)
    {
        var authorization = new Metadata.Entry("authorization", $"Bearer {token ?? AdminKey}");
        return _channel.Intercept(headers => [.. headers, authorization]);
    }

    /// <summary>The pid of a service or a server, or null while it is not running.</summary>
    public int? PidOf(string name)
    {
        using var process = PidFile.Find(Folder.PidFile(name));
        return process?.Id;
    }

    /// <summary>Kills a service or a server, and returns once <c>weir up</c> has started another.</summary>
    public async Task KillAsync(string name)
    {
        var killed = PidOf(name) ?? throw new InvalidOperationException($"{name} is not running.");
        Posix.Send(killed, Signal.Kill);
        await Eventually.True(() => PidOf(name) is { } pid && pid != killed);
    }

    /// <summary>Runs another <c>weir</c> command against this stack.</summary>
    public async Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] arguments)
    {
        using var command = Process.Start(Command(arguments))!;
        var printed = await Task.WhenAll(command.StandardOutput.ReadToEndAsync(), command.StandardError.ReadToEndAsync());
        await command.WaitForExitAsync();
        return (command.ExitCode, printed[0], printed[1]);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await (Directory.Exists(Folder.RunFolder) ? Leftovers.StopAsync(Folder) : Task.CompletedTask);
        await ServerSet.DeleteDataAsync(new ServerSetOptions(Folder, new ServerPorts(Port + ServerPortOffset)));
        _up?.Dispose();
        _channel.Dispose();
        Http.Dispose();
        _scratch.Dispose();
    }

    private ProcessStartInfo Command(string[] arguments)
    {
        var weir = Path.Combine(CommandFolder, "Weir.Cli.dll");
        return new("dotnet", [weir, .. arguments, "--data", Folder.Root]) { RedirectStandardOutput = true, RedirectStandardError = true };
    }
}
