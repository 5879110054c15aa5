using System.CommandLine;
using Google.Protobuf;
using Grpc.Core;
using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.Servers;

namespace Weir.Cli.Client;

/// <summary>A command that calls a running Weir, on this machine or another.</summary>
internal abstract class ClientCommand : Command
{
    private readonly Option<bool> _json = Flags.Json();
    private readonly Option<Uri?> _server = Flags.Url("--server", "The gRPC address of another Weir. Also WEIR_SERVER.");
    private readonly Option<string> _key = new("--key") { Description = "The admin key or a member's token. Also WEIR_KEY." };
    private readonly Option<DataFolder?> _data = Flags.Data("The folder that `weir up` was given, for its port and admin key.");
    private readonly Option<int?> _port = Flags.Port("The port that `weir up` was given.");

    private bool _wantsJson;

    protected ClientCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        SetAction(ConnectAndRunAsync);
    }

    protected Terminal Terminal { get; }

    /// <summary>Adds the command's own arguments and options, and after them those that every client command has.</summary>
    protected void Accept(params Symbol[] own)
    {
        own.OfType<Argument>().ToList().ForEach(Add);
        own.OfType<Option>().Concat([_json, _server, _key, _data, _port]).ToList().ForEach(Add);
    }

    protected abstract Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation);

    /// <summary>Prints the reply as JSON if that was asked for, and otherwise for a person.</summary>
    protected void Show(IMessage reply, Action forPerson)
    {
        if (_wantsJson)
        {
            Terminal.Json(reply);
        }
        else
        {
            forPerson();
        }
    }

    private static Uri? ServerFromEnvironment() => Environment.GetEnvironmentVariable("WEIR_SERVER")?.Trim() is { Length: > 0 } text
        ? Flags.ParseUrl(text, "https", "http") ?? throw new CommandException($"WEIR_SERVER must be an http:// or https:// URL: '{text}'.")
        : null;

    private async Task<int> ConnectAndRunAsync(ParseResult line, CancellationToken cancellation)
    {
        _wantsJson = line.GetValue(_json);
        var (port, folder) = (line.GetValue(_port), line.GetValue(_data));
        var isLocal = port is not null || folder is not null;
        var connection = Connection.Choose(
            line.GetValue(_server) ?? (isLocal ? null : ServerFromEnvironment()),
            line.GetValue(_key) ?? (folder is null ? Environment.GetEnvironmentVariable("WEIR_KEY") : null),
            port,
            folder,
            DefaultFolders.InUse());

        using var api = new ApiClient(connection.Server, connection.Key);
        try
        {
            await RunAsync(line, api, cancellation);
            return 0;
        }
        catch (RpcException error) when (!cancellation.IsCancellationRequested)
        {
            throw api.Explain(error);
        }
    }
}
