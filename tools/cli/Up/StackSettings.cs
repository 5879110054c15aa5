using System.Globalization;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>
/// What each service is told. The stack's wiring and the flags beat the caller's environment, and that beats the stack's defaults.
/// </summary>
internal sealed record StackSettings(
    UpOptions Options,
    CallerSettings Caller,
    IReadOnlyList<string> Services,
    ServerAddresses Servers,
    string AdminKey,
    string ServiceKey)
{
    private const int OtlpOverHttpPort = 4318;

    /// <summary>Environment variables to set, and with a null value those to take out.</summary>
    public Dictionary<string, string?> VariablesFor(string service)
    {
        var variables = new Dictionary<string, string?>();
        var settings = Defaults().Where(setting => !Caller.Has(setting.Name)).Concat(Wiring(service)).Concat(Upstreams());
        foreach (var (name, value) in settings)
        {
            foreach (var given in Caller.VariablesOf(name))
            {
                variables[given] = null;
            }

            variables[name.Replace(":", "__", StringComparison.Ordinal)] = Convert.ToString(value, CultureInfo.InvariantCulture) switch
            {
                "" => null,
                var text => text,
            };
        }

        return variables;
    }

    private IEnumerable<(string Name, object? Value)> Defaults()
    {
        // A service's working folder is the data folder, where a watch for changed settings would see every write of the database.
        yield return ("DOTNET_hostBuilder:reloadConfigOnChange", false);
        yield return ("Web:PublicUrl", PortPlan.UrlOf(Options.Ports.Http));
        if (Options.IsSimulated)
        {
            yield return ("Bluesky:RequestsPerSecond", 100);
            yield return ("Bluesky:ImageCdn", PortPlan.UrlOf(Options.Ports.Simulator));
        }
    }

    private IEnumerable<(string Name, object? Value)> Wiring(string service)
    {
        var ports = Options.Ports;
        yield return ("ConnectionStrings:Postgres", Servers.PostgresAs(service));
        yield return ("ConnectionStrings:RabbitMq", Servers.RabbitMqAt().AbsoluteUri);
        yield return ("ConnectionStrings:Redis", Servers.Redis);
        yield return ("Listen:OpsPort", ports.OpsOf(service));
        yield return ("Listen:GrpcPort", ports.GrpcOf(service));
        yield return ("Listen:HttpPort", ports.HttpOf(service));
        yield return ("Listen:Address", "127.0.0.1");
        yield return ("Auth:ServiceKey", ServiceKey);
        yield return ("Auth:AdminKey", service == ServiceNames.QueryApi ? AdminKey : null);
        foreach (var other in Services.Where(other => other != ServiceNames.QueryApi))
        {
            yield return ($"Services:{ServiceCatalog.PascalName(other)}", PortPlan.UrlOf(ports.GrpcOf(other)));
        }

        foreach (var (index, absent) in ServiceNames.All.Except(Services).Index())
        {
            yield return ($"Retention:SkipOwners:{index}", absent);
        }
    }

    private IEnumerable<(string Name, object? Value)> Upstreams()
    {
        var simulator = Options.IsSimulated ? new Uri(PortPlan.UrlOf(Options.Ports.Simulator)) : null;
        var hosts = Options.Jetstream is [] && simulator is not null ? [new Uri($"ws://{simulator.Authority}")] : Options.Jetstream;
        if (hosts.Count > 0)
        {
            // The flags replace the whole list, which may be longer.
            yield return ("Jetstream:Hosts", null);
        }

        (string, object? Value)[] flags =
        [
            .. hosts.Select((host, index) => ($"Jetstream:Hosts:{index}", (object?)host.AbsoluteUri)),
            ("Jetstream:Everyone", Options.Everyone ? true : null),
            ("OTEL_EXPORTER_OTLP_ENDPOINT", Options.Otlp?.AbsoluteUri),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", Options.Traces ? "grpc" : Options.Otlp?.Port == OtlpOverHttpPort ? "http/protobuf" : null),
            ("Outbound:Offline", Options.Offline ? true : null),
            ("Bluesky:AppView", (Options.AppView ?? simulator)?.AbsoluteUri),
            ("Bluesky:Plc", (Options.Plc ?? simulator)?.AbsoluteUri),
            ("Mastodon:Upstream", (Options.Mastodon ?? (Options.Demo ? simulator : null))?.AbsoluteUri),
        ];
        foreach (var flag in flags.Where(flag => flag.Value is not null))
        {
            yield return flag;
        }
    }
}
