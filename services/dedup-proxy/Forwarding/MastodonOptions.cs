using System.ComponentModel.DataAnnotations;
using System.Net;
using Weir.Shared.Hosting;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// The settings under <c>Mastodon</c>: which server the proxy stands in front of, and how it is reached.
/// </summary>
internal sealed class MastodonOptions : IValidatableObject
{
    /// <summary>The readers' server. Only its origin counts, so a pasted page of it will do.</summary>
    [Required(
        ErrorMessage = "It is missing. Give the address of the Mastodon server, such as https://mastodon.example.")]
    [HttpUrl]
    public Uri Upstream { get; set; } = null!;

    /// <summary>The streaming server, where it is not the one that the upstream names.</summary>
    [HttpUrl]
    public Uri? Streaming { get; set; }

    /// <summary>Where apps reach the proxy. By default, each request says.</summary>
    [HttpUrl]
    public Uri? PublicUrl { get; set; }

    /// <summary>The addresses or networks whose <c>X-Forwarded-*</c> headers are believed.</summary>
    public string[] TrustedProxies { get; set; } = [];

    /// <summary>The largest request body. Mastodon takes videos of 99 MB.</summary>
    [Range(1, 100_000)]
    public int MaxUploadMegabytes { get; set; } = 128;

    /// <summary>How long the upstream may do nothing. Streams are exempt.</summary>
    [Range(0.1, 3600)]
    public double TimeoutSeconds { get; set; } = 60;

    /// <summary>
    /// Reads a network such as <c>10.0.0.0/8</c>, or a single address. Returns null for anything else.
    /// </summary>
    public static IPNetwork? ParseNetwork(string text)
    {
        if (IPAddress.TryParse(text.Trim(), out var address))
        {
            return new IPNetwork(address, prefixLength: 8 * address.GetAddressBytes().Length);
        }

        return IPNetwork.TryParse(text.Trim(), out var network) ? network : null;
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => TrustedProxies
        .Where(text => ParseNetwork(text) is null)
        .Select(
            text => new ValidationResult(
                $"{OutsideText.Quote(text)} is not an IP address or network.", [nameof(TrustedProxies)]));
}
