using System.CommandLine;
using Weir.Cli.Output;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Operations;

/// <summary>
/// <c>weir secrets</c> generates a deployment's keys and passwords, as a Kubernetes Secret or
/// as an environment file for Compose.
/// </summary>
internal sealed class SecretsCommand : Command
{
    private static readonly string[] Names =
    [
        "ADMIN_KEY", "SERVICE_KEY", "POSTGRES_PASSWORD", "RABBITMQ_PASSWORD", "REDIS_PASSWORD", "GRAFANA_PASSWORD",
        .. ServiceNames.All.Select(service => $"{Database.RoleOf(service).ToUpperInvariant()}_PASSWORD"),
    ];

    private readonly Option<string?> _envFile =
        CommandOptions.Text("--env-file", "Write a new file for Compose.", "FILE");
    private readonly Option<bool> _json = CommandOptions.Json();
    private readonly Terminal _terminal;

    public SecretsCommand(Terminal terminal)
        : base("secrets", "Generate a deployment's keys and passwords, as a Secret for `kubectl create -n weir -f -`.")
    {
        _terminal = terminal;
        this.AddAll(_envFile, _json);
        SetAction(Run);
    }

    private void Run(ParseResult input)
    {
        var secrets = Names.ToDictionary(name => name, _ => Secrets.Generate());
        if (input.GetValue(_envFile) is { } file)
        {
            WriteEnvFile(CommandOptions.ExpandHome(file), secrets);
            _terminal.Progress($"Wrote {file}. Keep a copy: the servers' data will open only with these passwords.");
        }
        else if (input.GetValue(_json))
        {
            _terminal.Json(new
            {
                ApiVersion = "v1",
                Kind = "Secret",
                Metadata = new { Name = "weir" },
                StringData = secrets,
            });
        }
        else
        {
            PrintYaml(secrets);
        }
    }

    private void PrintYaml(Dictionary<string, string> secrets)
    {
        _terminal.Line("apiVersion: v1");
        _terminal.Line("kind: Secret");
        _terminal.Line("metadata:");
        _terminal.Line("  name: weir");
        _terminal.Line("stringData:");
        foreach (var (name, value) in secrets)
        {
            _terminal.Line($"  {name}: \"{value}\"");
        }
    }

    private static void WriteEnvFile(string path, Dictionary<string, string> secrets)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new CommandException("--env-file needs the name of a file, such as .env.");
        }

        if (Path.Exists(path))
        {
            throw new CommandException(
                $"{path} exists, and is left as it is: new passwords would not open the servers' data.");
        }

        Secrets.Write(path, string.Concat(secrets.Select(secret => $"{secret.Key}={secret.Value}\n")));
    }
}
