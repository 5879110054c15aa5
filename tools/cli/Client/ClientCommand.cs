using System.CommandLine;
using Google.Protobuf;
using Grpc.Core;
using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.Servers;

namespace Weir.Cli.Client;

/// <summary>
/// The base of every command that calls a running Weir. It finds the server and the key, and
/// explains a failed call.
/// </summary>
internal abstract class ClientCommand : Command
{
    private readonly Option<bool> _json = CommandOptions.Json();
    private readonly Option<Uri?> _server =
        CommandOptions.Url("--server", "The gRPC address of another Weir. Also WEIR_SERVER.");
    private readonly Option<string?> _key =
        CommandOptions.Text("--key", "The admin key or a member's token. Also WEIR_KEY.");
    private readonly Option<DataFolder?> _data =
        CommandOptions.Data("The folder that `weir up` was given, for its port and admin key.");
    private readonly Option<int?> _port = CommandOptions.Port("The port that `weir up` was given.");

    private bool _wantsJson;

    protected ClientCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        SetAction(ConnectAndRunAsync);
    }

    protected Terminal Terminal { get; }

    /// <summary>
    /// Adds the command's own arguments and options, followed by those that every client
    /// command has.
    /// </summary>
    protected void AddInputs(params Symbol[] own)
    {
        this.AddAll([.. own, _json, _server, _key, _data, _port]);
    }

    protected abstract Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation);

    /// <summary>
    /// Prints the reply as JSON if <c>--json</c> was given, and otherwise calls
    /// <paramref name="printText"/>.
    /// </summary>
    protected void PrintReply(IMessage reply, Action printText)
    {
        if (_wantsJson)
        {
            Terminal.Json(reply);
        }
        else
        {
            printText();
        }
    }

    /// <summary>
    /// Prints the reply as JSON if <c>--json</c> was given, and otherwise prints one line of
    /// text.
    /// </summary>
    protected void PrintReply(IMessage reply, string text) => PrintReply(reply, () => Terminal.Line(text));

    /// <summary>Says on standard error that a command without a HANDLE is not showing a member's network.</summary>
    protected void NoteEveryone(int members) => Terminal.Progress(
        $"There are {members} members, so this is for everyone that Weir takes in. For one, run `weir {Name} HANDLE`.");

    private static Uri? ServerFromEnvironment()
    {
        var text = Environment.GetEnvironmentVariable("WEIR_SERVER")?.Trim();
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        return CommandOptions.ParseUrl(text, "https", "http")
            ?? throw new CommandException($"WEIR_SERVER must be an http:// or https:// URL: '{text}'.");
    }

    private Connection ChooseConnection(ParseResult input)
    {
        var server = input.GetValue(_server);
        var key = input.GetValue(_key);
        var port = input.GetValue(_port);
        var folder = input.GetValue(_data);

        // An option that names a local stack wins over environment variables that were set for another.
        if (port is null && folder is null)
        {
            server ??= ServerFromEnvironment();
        }

        if (folder is null)
        {
            key ??= Environment.GetEnvironmentVariable("WEIR_KEY");
        }

        return Connection.Choose(server, key, port, folder, DefaultFolders.InUse());
    }

    private async Task<int> ConnectAndRunAsync(ParseResult input, CancellationToken cancellation)
    {
        _wantsJson = input.GetValue(_json);
        var connection = ChooseConnection(input);
        using var api = new ApiClient(connection.Server, connection.Key);
        try
        {
            await RunAsync(input, api, cancellation);
            return ExitCodes.Success;
        }
        catch (RpcException error) when (!cancellation.IsCancellationRequested)
        {
            throw api.Explain(error, this);
        }
    }
}
