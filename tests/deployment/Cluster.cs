using System.Text.RegularExpressions;
using k8s.Models;
using Npgsql;
using Weir.Contracts;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Deployment.Tests;

/// <summary>
/// Plays Kubernetes on empty servers: each Deployment's container is a process with the manifest's arguments, variables and ports,
/// on a loopback address of its own. Only the places of things are changed.
/// </summary>
internal sealed partial class Cluster(Manifests manifests, V1Secret secret, string app, Uri simulator, int collectorPort) : IAsyncDisposable
{
    /// <summary>The size of each replica's pool in the component <c>managed-servers</c>.</summary>
    public const int ManagedPoolSize = 6;

    private readonly ScratchFolder _scratch = new();
    private readonly string _subnet = $"127.{Random.Shared.Next(1, 255)}.{Random.Shared.Next(1, 255)}";
    private readonly List<ManagedProcess> _pods = [];
    private ServerSetOptions? _options;
    private ServerSet? _servers;

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string Logs => string.Concat(_pods.Select(pod => File.ReadAllText(pod.LogPath)));

    private DataFolder Folder => new(_scratch["data"]);

    private ServerAddresses Servers => _servers!.Addresses;

    private int PostgresPort => new NpgsqlConnectionStringBuilder(Servers.Postgres).Port;

    /// <summary>Where a program outside Weir would find the broker.</summary>
    public Uri Broker => Servers.RabbitMqAt();

    public PgBouncer? Pooler { get; private set; }

    /// <summary>Starts the servers with their own passwords in the Secret, as for managed ones, and sets up the roles.</summary>
    /// <param name="pooled">Whether the manifests' PostgreSQL is really a PgBouncer in front of it.</param>
    public async Task StartServersAsync(bool pooled = false)
    {
        Folder.Create();
        _options = new ServerSetOptions(Folder, new ServerPorts(FreePorts.Block(ServerPorts.Count)));
        _servers = await ServerSet.StartAsync(_options);
        secret.StringData["POSTGRES_PASSWORD"] = new NpgsqlConnectionStringBuilder(Servers.Postgres).Password!;
        secret.StringData["RABBITMQ_PASSWORD"] = Servers.RabbitMq.UserInfo.Split(':')[1];
        secret.StringData["REDIS_PASSWORD"] = StackExchange.Redis.ConfigurationOptions.Parse(Servers.Redis).Password!;
        if (pooled)
        {
            var passwords = ServiceNames.All.Select(Database.RoleOf).Append("postgres")
                .ToDictionary(role => role, role => secret.StringData[$"{role.ToUpperInvariant()}_PASSWORD"]);
            Pooler = await PgBouncer.StartAsync(PostgresPort, passwords);
        }

        await Tool.RunAsync("sh", [Path.Combine(Repository.Root, "deploy", "roles.sh")], environment: RolesEnvironment());
    }

    public Task StartServicesAsync()
    {
        _pods.AddRange(manifests.Services.Select(Describe));
        return Task.WhenAll(_pods.Select(pod => pod.StartAsync()));
    }

    public Task<List<T>> QueryAsync<T>(string sql) => SqlQueries.QueryAsync<T>(Servers.PostgresAsAdministrator(), sql);

    /// <summary>Runs one of PostgreSQL's programs as the manual does: as the administrator, and past any pooler.</summary>
    /// <param name="redirection">The shell's <c>&lt;</c> or <c>&gt;</c>, which ties the program to the file.</param>
    public Task AdministerAsync(string program, string[] arguments, char redirection, string file)
    {
        var variables = RolesEnvironment();
        variables["PGPORT"] = $"{PostgresPort}";
        string[] command = [.. _servers!.PostgresCommand(program), "--username=postgres", .. arguments];
        return Tool.RunAsync("sh", ["-c", $"exec \"$@\" {redirection} \"$0\"", file, .. command], environment: variables);
    }

    public string UrlOf(string service, string portName) =>
        $"http://{AddressOf(service)}:{ContainerOf(service).Ports.Single(port => port.Name == portName).ContainerPort}";

    public async Task<bool> AnswersAsync(string service, Func<V1Container, V1Probe> probe, CancellationToken cancellation = default)
    {
        var request = probe(ContainerOf(service)).HttpGet;
        using var reply = await Http.GetAsync(UrlOf(service, request.Port.Value) + request.Path, cancellation);
        return reply.IsSuccessStatusCode;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_pods.Select(pod => pod.StopAsync()));
        await (Pooler?.DisposeAsync() ?? ValueTask.CompletedTask);
        if (_servers is not null)
        {
            await _servers.DisposeAsync();
            await ServerSet.DeleteDataAsync(_options!);
        }

        Http.Dispose();
        _scratch.Dispose();
    }

    [GeneratedRegex("(?<=^dns:///)[^:]+")]
    private static partial Regex BackendName();

    private Dictionary<string, string> RolesEnvironment() => manifests.EnvironmentOf(manifests.Roles, secret, Relocate(""));

    private V1Container ContainerOf(string service) =>
        manifests.Services.Single(deployment => deployment.Name() == service).Spec.Template.Spec.Containers.Single();

    private string AddressOf(string service) => $"{_subnet}.{1 + ServiceNames.All.ToList().IndexOf(service)}";

    private ManagedProcess Describe(V1Deployment deployment)
    {
        var service = deployment.Name();
        var container = ContainerOf(service);
        var variables = manifests.EnvironmentOf(container, secret, Relocate(service));
        Assert.That(variables["Outbound__Offline"], Is.EqualTo("true"));
        var launch = new Launch(["env", "--chdir", app, "dotnet", .. container.Args])
        {
            Environment = variables.ToDictionary(variable => variable.Key, string? (variable) => variable.Value),
            StartTimeout = TimeSpan.FromMinutes(3),
        };
        return new ManagedProcess(service, Folder, launch, cancellation => AnswersAsync(service, own => own.ReadinessProbe, cancellation));
    }

    private Func<string, string, string> Relocate(string service) => (name, value) => (name, value) switch
    {
        ("Listen__Address", "0.0.0.0") => AddressOf(service),
        ("PGHOST", "postgres") => "127.0.0.1",
        ("PGPORT", "5432") => $"{Pooler?.Port ?? PostgresPort}",
        ("POSTGRES_OPTIONS", _) when Pooler is not null => $"{value};Maximum Pool Size={ManagedPoolSize};Max Auto Prepare=0",
        _ => BackendName().Replace(value, backend => AddressOf(backend.Value))
            .Replace("rabbitmq:5672", Servers.RabbitMq.Authority, StringComparison.Ordinal)
            .Replace("redis:6379", Servers.Redis.Split(',')[0], StringComparison.Ordinal)
            .Replace("jaeger:4317", $"127.0.0.1:{collectorPort}", StringComparison.Ordinal)
            .Replace("127.0.0.1:8083", simulator.Authority, StringComparison.Ordinal),
    };
}
