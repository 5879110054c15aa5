using System.Globalization;
using Weir.Contracts;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Cli.Up;

/// <summary>
/// Works out the settings that each service is started with. The stack's ports and keys and the
/// command's flags override the caller's environment, which overrides the stack's defaults.
/// </summary>
internal sealed record StackSettings(
    UpOptions Options,
    CallerEnvironment Caller,
    IReadOnlyList<string> Services,
    ServerAddresses Servers,
    string AdminKey,
    string ServiceKey)
{
    private const int OtlpOverHttpPort = 4318;

    /// <summary>
    /// Returns the environment variables to set. A null value removes a variable of the
    /// caller's.
    /// </summary>
    public Dictionary<string, string?> VariablesFor(string service)
    {
        var defaults = Defaults().Where(setting => !Caller.Has(setting.Key));
        var flags = FromFlags().Where(setting => setting.Value is not null);

        var variables = new Dictionary<string, string?>();
        if (JetstreamHosts().Count > 0)
        {
            // The flags replace the caller's whole list, which may be longer.
            RemoveCallersVariables(variables, "Jetstream:Hosts");
        }

        foreach (var (name, value) in defaults.Concat(Connections(service)).Concat(flags))
        {
            RemoveCallersVariables(variables, name);
            var variable = name.Replace(":", "__", StringComparison.Ordinal);
            variables[variable] = value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture);
        }

        return variables;
    }

    // The caller may have spelt a setting in another way, and that variable would compete with ours.
    private void RemoveCallersVariables(Dictionary<string, string?> variables, string setting)
    {
        foreach (var variable in Caller.VariablesOf(setting))
        {
            variables[variable] = null;
        }
    }

    private Dictionary<string, object?> Defaults()
    {
        var settings = new Dictionary<string, object?>
        {
            // A service runs in the data folder. Watching it for changed settings would report every write
            // that the database makes.
            ["DOTNET_hostBuilder:reloadConfigOnChange"] = false,
            ["Web:PublicUrl"] = PortPlan.UrlOf(Options.Ports.Http),
        };
        foreach (var (name, value) in MemoryVariables.All)
        {
            settings[name] = value;
        }

        if (Options.IsSimulated)
        {
            settings["Bluesky:RequestsPerSecond"] = 100;
            settings["Bluesky:ImageCdn"] = PortPlan.UrlOf(Options.Ports.Simulator);
        }

        return settings;
    }

    /// <summary>
    /// Returns the settings that connect a service to the rest of the stack. A null value means
    /// that the service must not have that setting.
    /// </summary>
    private Dictionary<string, object?> Connections(string service)
    {
        var ports = Options.Ports;
        var settings = new Dictionary<string, object?>
        {
            ["ConnectionStrings:Postgres"] = Servers.PostgresAs(service),
            ["ConnectionStrings:RabbitMq"] = Servers.RabbitMqAt().AbsoluteUri,
            ["ConnectionStrings:Redis"] = Servers.Redis,
            ["Listen:OpsPort"] = ports.OpsOf(service),
            ["Listen:GrpcPort"] = ports.GrpcOf(service),
            ["Listen:HttpPort"] = ports.HttpOf(service),
            ["Listen:Address"] = "127.0.0.1",
            ["Auth:ServiceKey"] = ServiceKey,
            ["Auth:AdminKey"] = service == ServiceNames.QueryApi ? AdminKey : null,
            ["Health:ReadyFile"] = service == ServiceNames.QueryApi ? Options.Folder.ReadyFile : null,
        };
        foreach (var other in Services.Where(other => other != ServiceNames.QueryApi))
        {
            settings[$"Services:{ServiceCatalog.PascalName(other)}"] = PortPlan.UrlOf(ports.GrpcOf(other));
        }

        // The janitor must not wait for a purge report from a service that is not running.
        foreach (var (index, absent) in ServiceNames.All.Except(Services).Index())
        {
            settings[$"Retention:SkipOwners:{index}"] = absent;
        }

        return settings;
    }

    /// <summary>
    /// Returns the settings that the flags give. A null value means that no flag gives that
    /// setting.
    /// </summary>
    private Dictionary<string, object?> FromFlags()
    {
        var simulator = Options.IsSimulated ? new Uri(PortPlan.UrlOf(Options.Ports.Simulator)) : null;
        var simulatedMastodon = Options.Demo ? simulator : null;
        var settings = new Dictionary<string, object?>
        {
            ["Jetstream:Everyone"] = Options.Everyone ? true : null,
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = Options.Otlp?.AbsoluteUri,
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = OtlpProtocol(),
            ["Outbound:Offline"] = Options.Offline ? true : null,
            ["Bluesky:AppView"] = (Options.AppView ?? simulator)?.AbsoluteUri,
            ["Bluesky:Plc"] = (Options.Plc ?? simulator)?.AbsoluteUri,
            ["Mastodon:Upstream"] = (Options.Mastodon ?? simulatedMastodon)?.AbsoluteUri,
        };
        foreach (var (index, host) in JetstreamHosts().Index())
        {
            settings[$"Jetstream:Hosts:{index}"] = host.AbsoluteUri;
        }

        return settings;
    }

    private IReadOnlyList<Uri> JetstreamHosts()
    {
        if (Options.Jetstream.Count == 0 && Options.IsSimulated)
        {
            return [new Uri($"ws://127.0.0.1:{Options.Ports.Simulator}")];
        }

        return Options.Jetstream;
    }

    private string? OtlpProtocol()
    {
        if (Options.Traces)
        {
            return "grpc";
        }

        return Options.Otlp?.Port == OtlpOverHttpPort ? "http/protobuf" : null;
    }
}
