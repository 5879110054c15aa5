using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>The settings under <c>CustomFeed</c>.</summary>
internal sealed class CustomFeedOptions
{
    /// <summary>
    /// The public name at which Bluesky reaches this server, over HTTPS on port 443. Without it there is no custom
    /// feed.
    /// </summary>
    [RegularExpression(
        "^[a-zA-Z0-9.-]{1,253}$",
        ErrorMessage = "It must be a host name, such as weir.example.com, with no scheme or port.")]
    public string? Hostname { get; set; }

    /// <summary>The DID of the account that holds the feeds' records.</summary>
    [RegularExpression("^did:.+", ErrorMessage = "It must be a DID.")]
    public string? Publisher { get; set; }

    /// <summary>Makes a member of whoever opens a feed, until there are <see cref="MaxMembers"/>.</summary>
    public bool JoinOnFirstUse { get; set; }

    [Range(1, 1_000_000)]
    public int MaxMembers { get; set; } = 100;

    /// <summary>The DID under which Bluesky knows this feed generator.</summary>
    public string ServiceDid => $"did:web:{Hostname?.ToLowerInvariant()}";
}
