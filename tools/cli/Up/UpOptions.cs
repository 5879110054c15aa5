using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>The flags of <c>weir up</c>, with what they imply worked out.</summary>
internal sealed record UpOptions(DataFolder Folder, PortPlan Ports)
{
    public const string DemoMember = "demo.weir.test";

    public string? Handle { get; init; }

    public bool Demo { get; init; }

    public string? Replay { get; init; }

    /// <summary>Throws away what the folder holds. Only the default folder of replays, so that each capture is ranked on its own.</summary>
    public bool StartsEmpty { get; init; }

    public bool Everyone { get => field || Replay is not null; init; }

    public bool Offline { get => field || IsSimulated; init; }

    public IReadOnlyList<Uri> Jetstream { get; init; } = [];

    public Uri? AppView { get; init; }

    public Uri? Plc { get; init; }

    public Uri? Mastodon { get; init; }

    public bool Traces { get; init; }

    public Uri? Otlp { get => Traces ? new Uri(PortPlan.UrlOf(Ports.Otlp)) : field; init; }

    public bool IsSimulated => Demo || Replay is not null;
}
