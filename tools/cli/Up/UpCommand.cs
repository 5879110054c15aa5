using System.CommandLine;
using Weir.Cli.Output;
using Weir.Servers;

namespace Weir.Cli.Up;

internal sealed class UpCommand : Command
{
    private readonly Argument<string?> _handle = Client.Viewer.Argument("A member to add: a handle, a DID or a profile's URL.");
    private readonly Option<bool> _demo = new("--demo") { Description = "A simulated network with a member in it. Implies --offline." };
    private readonly Option<bool> _everyone = new("--everyone") { Description = "Take in all of Bluesky, not only members' networks." };
    private readonly Option<bool> _offline = new("--offline") { Description = "Connect to loopback addresses only." };
    private readonly Option<Uri?> _appView = Flags.Url("--appview", "Bluesky's AppView.");
    private readonly Option<Uri?> _plc = Flags.Url("--plc", "The PLC directory.");
    private readonly Option<Uri?> _mastodon = Flags.Url("--mastodon", "The Mastodon server to put the proxy in front of.");
    private readonly Option<bool> _traces = new("--traces") { Description = "Run a trace viewer: Jaeger, or Aspire's without Docker." };
    private readonly Option<Uri?> _otlp = Flags.Url("--otlp", "Send traces to this OTLP endpoint.");
    private readonly Option<int?> _port = Flags.Port("HTTP on N, gRPC on N+1, the proxy on N+2, and the rest below N+40 (8080).");
    private readonly Option<DataFolder?> _data = Flags.Data("Where all state is kept.");
    private readonly Option<bool> _json = Flags.Json();

    private readonly Option<string> _replay = new("--replay")
    {
        Description = "A saved Jetstream capture, its times shifted to end now. Implies --everyone --offline.",
        HelpName = "FILE",
    };

    private readonly Option<Uri?[]> _jetstream = new("--jetstream")
    {
        Description = "A Jetstream host. Repeat it in order of preference. A path that ends in /subscribe means the v1 wire.",
        HelpName = "URL",
        CustomParser = result =>
            [.. result.Tokens.Select(token => Flags.Read(result, token, "--jetstream", "a ws:// or wss:// URL", ParseJetstream))],
    };

    public UpCommand(Terminal terminal)
        : base("up", "Run Weir in the foreground, with its servers.")
    {
        Add(_handle);
        new List<Option> { _demo, _replay, _everyone, _offline, _jetstream, _appView, _plc, _mastodon }.ForEach(Add);
        new List<Option> { _traces, _otlp, _port, _data, _json }.ForEach(Add);
        Validators.Add(result =>
        {
            if (result.GetValue(_demo) && result.GetResult(_replay) is not null)
            {
                result.AddError("Give --demo or --replay, not both.");
            }

            if (result.GetValue(_traces) && result.GetResult(_otlp) is not null)
            {
                result.AddError("Give --traces or --otlp, not both.");
            }
        });
        SetAction((line, stopping) => new Session(Read(line), terminal, line.GetValue(_json)).RunAsync(stopping));
    }

    public UpOptions Read(ParseResult line)
    {
        var demo = line.GetValue(_demo);
        var replay = line.GetValue(_replay) is { } file ? Path.GetFullPath(Flags.ExpandHome(file), Environment.CurrentDirectory) : null;
        var folder = line.GetValue(_data) ?? (demo ? DefaultFolders.Demo : replay is null ? DefaultFolders.Live : DefaultFolders.Replay);
        return new UpOptions(folder, new PortPlan(line.GetValue(_port) ?? PortPlan.Default))
        {
            Handle = line.GetValue(_handle) ?? (demo ? UpOptions.DemoMember : null),
            Demo = demo,
            Replay = replay,
            StartsEmpty = replay is not null && line.GetValue(_data) is null,
            Everyone = line.GetValue(_everyone),
            Offline = line.GetValue(_offline),
            Jetstream = [.. (line.GetValue(_jetstream) ?? []).OfType<Uri>()],
            AppView = line.GetValue(_appView),
            Plc = line.GetValue(_plc),
            Mastodon = line.GetValue(_mastodon),
            Traces = line.GetValue(_traces),
            Otlp = line.GetValue(_otlp),
        };
    }

    private static Uri? ParseJetstream(string text) => Flags.ParseUrl(text, "wss", "ws", "https", "http") is { } url
        ? new UriBuilder(url) { Scheme = url.Scheme is "ws" or "http" ? "ws" : "wss" }.Uri
        : null;
}
