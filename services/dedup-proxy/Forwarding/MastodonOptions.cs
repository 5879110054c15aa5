using System.ComponentModel.DataAnnotations;
using System.Net;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// The settings under <c>Mastodon</c>: which servers the proxy stands in front of, and how it is reached. The addresses
/// that it inherits are those of the default server, which answers under every host name that no other has.
/// </summary>
internal sealed class MastodonOptions : ServerOptions, IValidatableObject
{
    /// <summary>Further servers, each under the host name of its <see cref="ServerOptions.PublicUrl"/>.</summary>
    public Dictionary<string, ServerOptions> Servers { get; set; } = [];

    /// <summary>The addresses or networks whose <c>X-Forwarded-*</c> headers are believed.</summary>
    public string[] TrustedProxies { get; set; } = [];

    /// <summary>The largest request body. Mastodon takes videos of 99 MB.</summary>
    [Range(1, 100_000)]
    public int MaxUploadMegabytes { get; set; } = 128;

    /// <summary>How long the upstream may do nothing. Streams are exempt.</summary>
    [Range(0.1, 3600)]
    public double TimeoutSeconds { get; set; } = 60;

    /// <summary>The same for a request with a body. Mastodon allows itself 120 seconds to process an upload.</summary>
    [Range(0.1, 3600)]
    public double UploadTimeoutSeconds { get; set; } = 180;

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

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        foreach (var text in TrustedProxies.Where(text => ParseNetwork(text) is null))
        {
            yield return new ValidationResult(
                $"{OutsideText.Quote(text)} is not an IP address or network.", [nameof(TrustedProxies)]);
        }

        var hostNames = new HashSet<string>();
        if (Upstream is not null && PublicUrl is not null)
        {
            hostNames.Add(Origins.HostName(PublicUrl.IdnHost));
        }

        foreach (var (name, server) in Servers)
        {
            foreach (var fault in FaultsOf(server, hostNames))
            {
                yield return new ValidationResult(
                    fault.ErrorMessage, [$"{nameof(Servers)}:{name}:{fault.MemberNames.First()}"]);
            }
        }
    }

    /// <param name="hostNames">The names that are taken. The server's own is added.</param>
    private static List<ValidationResult> FaultsOf(ServerOptions server, HashSet<string> hostNames)
    {
        List<ValidationResult> faults = [];
        Validator.TryValidateObject(server, new ValidationContext(server), faults, validateAllProperties: true);
        if (server.Upstream is null)
        {
            Add(nameof(Upstream), "It is missing. Give the server's address, such as https://mastodon.example.");
        }

        if (server.PublicUrl is null)
        {
            Add(nameof(PublicUrl), "It is missing. Give the address at which apps reach the proxy for this server.");
        }
        else if (server.PublicUrl.IsAbsoluteUri && !hostNames.Add(Origins.HostName(server.PublicUrl.IdnHost)))
        {
            Add(nameof(PublicUrl), "Another server has this host name. Each needs one of its own.");
        }

        return faults;

        void Add(string setting, string problem) => faults.Add(new ValidationResult(problem, [setting]));
    }
}
