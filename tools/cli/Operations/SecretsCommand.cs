using System.CommandLine;
using Weir.Cli.Output;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Operations;

internal sealed class SecretsCommand : Command
{
    private static readonly string[] Names =
    [
        "ADMIN_KEY", "SERVICE_KEY", "POSTGRES_PASSWORD", "RABBITMQ_PASSWORD", "REDIS_PASSWORD", "GRAFANA_PASSWORD",
        .. ServiceNames.All.Select(service => $"{Database.RoleOf(service).ToUpperInvariant()}_PASSWORD"),
    ];

    private readonly Option<string> _envFile = new("--env-file") { Description = "Write a new file for Compose.", HelpName = "FILE" };
    private readonly Option<bool> _json = Flags.Json();

    public SecretsCommand(Terminal terminal)
        : base("secrets", "Generate a deployment's keys and passwords, as a Secret for `kubectl create -n weir -f -`.")
    {
        Add(_envFile);
        Add(_json);
        SetAction(line =>
        {
            var secrets = Names.ToDictionary(name => name, _ => Secrets.Generate());
            if (line.GetValue(_envFile) is { } file)
            {
                WriteOnce(Flags.ExpandHome(file), secrets);
                terminal.Progress($"Wrote {file}. Keep a copy: the servers' data will open only with these passwords.");
            }
            else if (line.GetValue(_json))
            {
                terminal.Json(new { ApiVersion = "v1", Kind = "Secret", Metadata = new { Name = "weir" }, StringData = secrets });
            }
            else
            {
                string[] head = ["apiVersion: v1", "kind: Secret", "metadata:", "  name: weir", "stringData:"];
                head.Concat(secrets.Select(secret => $"  {secret.Key}: \"{secret.Value}\"")).ToList().ForEach(terminal.Line);
            }
        });
    }

    private static void WriteOnce(string path, Dictionary<string, string> secrets)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new CommandException("--env-file needs the name of a file, such as .env.");
        }

        if (Path.Exists(path))
        {
            throw new CommandException($"{path} exists, and is left as it is: new passwords would not open the servers' data.");
        }

        Secrets.Write(path, string.Concat(secrets.Select(secret => $"{secret.Key}={secret.Value}\n")));
    }
}
