using System.ComponentModel.DataAnnotations;
using Weir.Shared.Hosting;

namespace Weir.Shared.Atproto;

/// <summary>The settings under <c>Bluesky</c>: where its services are, and how often they may be asked.</summary>
public sealed class BlueskyOptions
{
    [HttpUrl]
    public Uri AppView { get; set; } = new("https://public.api.bsky.app");

    [HttpUrl]
    public Uri Plc { get; set; } = new("https://plc.directory");

    /// <summary>Where a blob, such as a card's image, is served from.</summary>
    [HttpUrl]
    public Uri ImageCdn { get; set; } = new("https://cdn.bsky.app");

    /// <summary>Where a video's poster is served from.</summary>
    [HttpUrl]
    public Uri VideoCdn { get; set; } = new("https://video.bsky.app");

    /// <summary>
    /// The limit for each host, shared by every service and replica. Bluesky's hosts allow 3,000 requests in 5 minutes,
    /// and the default leaves a fifth of that unused.
    /// </summary>
    [Range(0.1, 100_000)]
    public double RequestsPerSecond { get; set; } = 8;
}
