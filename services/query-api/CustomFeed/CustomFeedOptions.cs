using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.CustomFeed;

internal sealed class CustomFeedOptions
{
    /// <summary>The public name that Bluesky reaches this server at, over HTTPS on port 443. Without it there is no custom feed.</summary>
    [RegularExpression(
        "^[a-zA-Z0-9.-]{1,253}$", ErrorMessage = "It must be a host name, such as weir.example.com, with no scheme or port.")]
    public string? Hostname { get; set; }

    /// <summary>The DID of the account that holds the feeds' records.</summary>
    [RegularExpression("^did:.+", ErrorMessage = "It must be a DID.")]
    public string? Publisher { get; set; }

    /// <summary>Makes a member of whoever opens a feed, until there are <see cref="MaxMembers"/>.</summary>
    public bool JoinOnFirstUse { get; set; }

    [Range(1, 1_000_000)]
    public int MaxMembers { get; set; } = 100;

    public string ServiceDid => $"did:web:{Hostname?.ToLowerInvariant()}";
}
