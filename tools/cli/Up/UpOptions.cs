using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>The flags of <c>weir up</c>, with what they imply worked out.</summary>
internal sealed record UpOptions(DataFolder Folder, PortPlan Ports)
{
    public const string DemoMember = "demo.weir.test";

    /// <summary>The member to add, if any.</summary>
    public string? Handle { get; init; }

    public bool Demo { get; init; }

    /// <summary>The full path of the capture to replay, if any.</summary>
    public string? Replay { get; init; }

    /// <summary>
    /// Whether the folder's data is deleted first. This is true only for the default folder of
    /// replays, so that each capture is ranked on its own.
    /// </summary>
    public bool StartsEmpty { get; init; }

    public bool Everyone { get; init; }

    public bool Offline { get; init; }

    public IReadOnlyList<Uri> Jetstream { get; init; } = [];

    public Uri? AppView { get; init; }

    public Uri? Plc { get; init; }

    public Uri? Mastodon { get; init; }

    /// <summary>Whether a trace viewer is started.</summary>
    public bool Traces { get; init; }

    /// <summary>Where traces are sent, if anywhere.</summary>
    public Uri? Otlp { get; init; }

    public bool IsSimulated => Demo || Replay is not null;
}
