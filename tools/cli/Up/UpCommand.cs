using System.CommandLine;
using System.CommandLine.Parsing;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>
/// <c>weir up</c> runs Weir and its servers in the foreground. This class reads the flags, and
/// <see cref="UpSession"/> does the work.
/// </summary>
internal sealed class UpCommand : Command
{
    private readonly Argument<string?> _handle =
        ViewerInput.Argument("A member to add: a handle, a DID or a profile's URL.");
    private readonly Option<bool> _demo =
        CommandOptions.Switch("--demo", "A simulated network with a member in it. Implies --offline.");
    private readonly Option<string?> _replay = CommandOptions.Text(
        "--replay", "A saved Jetstream capture, its times shifted to end now. Implies --everyone --offline.", "FILE");
    private readonly Option<bool> _everyone =
        CommandOptions.Switch("--everyone", "Take in all of Bluesky, not only members' networks.");
    private readonly Option<bool> _offline = CommandOptions.Offline();
    private readonly Option<Uri?> _appView = CommandOptions.Url("--appview", "Bluesky's AppView.");
    private readonly Option<Uri?> _plc = CommandOptions.Url("--plc", "The PLC directory.");
    private readonly Option<Uri?> _mastodon =
        CommandOptions.Url("--mastodon", "The Mastodon server to put the proxy in front of.");
    private readonly Option<bool> _traces =
        CommandOptions.Switch("--traces", "Run a trace viewer: Jaeger, or Aspire's without Docker.");
    private readonly Option<Uri?> _otlp = CommandOptions.Url("--otlp", "Send traces to this OTLP endpoint.");
    private readonly Option<int?> _port =
        CommandOptions.Port("HTTP on N, gRPC on N+1, the proxy on N+2, and the rest below N+40 (8080).");
    private readonly Option<DataFolder?> _data = CommandOptions.Data("Where all state is kept.");
    private readonly Option<bool> _json = CommandOptions.Json();

    private readonly Option<Uri?[]> _jetstream = new("--jetstream")
    {
        Description =
            "A Jetstream host. Repeat it in order of preference. A path that ends in /subscribe means the v1 wire.",
        HelpName = "URL",
        CustomParser = ParseJetstreamHosts,
    };

    public UpCommand(Terminal terminal)
        : base("up", "Run Weir in the foreground, with its servers.")
    {
        this.AddAll(_handle, _demo, _replay, _everyone, _offline, _jetstream, _appView, _plc, _mastodon);
        this.AddAll(_traces, _otlp, _port, _data, _json);
        Validators.Add(RejectConflictingFlags);
        SetAction((input, stopping) => new UpSession(Read(input), terminal, input.GetValue(_json)).RunAsync(stopping));
    }

    /// <summary>Reads the flags, and works out what they imply.</summary>
    public UpOptions Read(ParseResult input)
    {
        var isDemo = input.GetValue(_demo);
        var capture = FullPathOf(input.GetValue(_replay));
        var isReplay = capture is not null;
        var namedFolder = input.GetValue(_data);
        var ports = new PortPlan(input.GetValue(_port) ?? PortPlan.Default);
        var runsTraceViewer = input.GetValue(_traces);
        var defaultMember = isDemo ? UpOptions.DemoMember : null;
        return new UpOptions(namedFolder ?? DefaultFolder(isDemo, isReplay), ports)
        {
            Handle = input.GetValue(_handle) ?? defaultMember,
            Demo = isDemo,
            Replay = capture,
            StartsEmpty = isReplay && namedFolder is null,
            Everyone = input.GetValue(_everyone) || isReplay,
            Offline = input.GetValue(_offline) || isDemo || isReplay,
            Jetstream = input.GetValue(_jetstream)?.OfType<Uri>().ToList() ?? [],
            AppView = input.GetValue(_appView),
            Plc = input.GetValue(_plc),
            Mastodon = input.GetValue(_mastodon),
            Traces = runsTraceViewer,
            Otlp = runsTraceViewer ? new Uri(PortPlan.UrlOf(ports.Otlp)) : input.GetValue(_otlp),
        };
    }

    private void RejectConflictingFlags(CommandResult result)
    {
        if (result.GetValue(_demo) && result.GetResult(_replay) is not null)
        {
            result.AddError("Give --demo or --replay, not both.");
        }

        if (result.GetValue(_traces) && result.GetResult(_otlp) is not null)
        {
            result.AddError("Give --traces or --otlp, not both.");
        }
    }

    private static string? FullPathOf(string? path) =>
        path is null ? null : Path.GetFullPath(CommandOptions.ExpandHome(path), Environment.CurrentDirectory);

    private static DataFolder DefaultFolder(bool isDemo, bool isReplay)
    {
        if (isDemo)
        {
            return DefaultFolders.Demo;
        }

        return isReplay ? DefaultFolders.Replay : DefaultFolders.Live;
    }

    private static Uri?[] ParseJetstreamHosts(ArgumentResult result)
    {
        var hosts = new List<Uri?>();
        foreach (var token in result.Tokens)
        {
            hosts.Add(CommandOptions.ParseToken(result, token, "--jetstream", "a ws:// or wss:// URL", ParseSocketUrl));
        }

        return hosts.ToArray();
    }

    // People also paste a host's http:// or https:// address, which means the same server.
    private static Uri? ParseSocketUrl(string text)
    {
        var url = CommandOptions.ParseUrl(text, "wss", "ws", "https", "http");
        if (url is null)
        {
            return null;
        }

        var isEncrypted = url.Scheme is "wss" or "https";
        return new UriBuilder(url) { Scheme = isEncrypted ? "wss" : "ws" }.Uri;
    }
}
