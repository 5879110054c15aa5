using System.ComponentModel.DataAnnotations;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// The settings in the <c>Jetstream</c> section, which say where and how to read the live
/// stream.
/// </summary>
internal sealed class JetstreamOptions : IValidatableObject
{
    private static readonly string[] DefaultHosts =
    [
        "wss://jetstream.us-east.bsky.network",
        "wss://jetstream.us-west.bsky.network",
        "wss://jetstream2.us-east.bsky.network/subscribe",
        "wss://jetstream1.us-west.bsky.network/subscribe",
    ];

    /// <summary>
    /// The hosts in order of preference. If there are none, Bluesky's own are used.
    /// </summary>
    public string[] Hosts { get; set; } = [];

    /// <summary>
    /// Whether to take in every account's posts, and not only those of the accounts in the
    /// filter.
    /// </summary>
    public bool Everyone { get; set; }

    /// <summary>
    /// Whether to send the filter to the server. That saves bandwidth, but only v1 supports
    /// it.
    /// </summary>
    public bool FilterOnServer { get; set; }

    /// <summary>
    /// Whether to read likes. They are two thirds of the stream, and only personal ranking
    /// uses them.
    /// </summary>
    public bool Likes { get; set; } = true;

    /// <summary>Whether to ask for frames that are compressed with zstd.</summary>
    public bool Compress { get; set; } = true;

    /// <summary>A file to use in place of the v1 zstd dictionary that ships with Weir.</summary>
    public string? V1Dictionary { get; set; }

    /// <summary>How long a socket may stay silent before it is closed.</summary>
    [Range(0.1, 86_400)]
    public double IdleSeconds { get; set; } = 30;

    /// <summary>
    /// The first delay before reconnecting. It doubles with each failure, up to a minute.
    /// </summary>
    [Range(0.01, 60)]
    public double ReconnectSeconds { get; set; } = 1;

    /// <summary>Whether likes come on a socket of their own. They need none if the host filters everything.</summary>
    public bool HasLikeSocket => Likes && !FilterOnServer;

    /// <summary>The accounts on a filtered socket can be silent for much longer than the whole network.</summary>
    public TimeSpan FilteredIdleTimeout => TimeSpan.FromSeconds(10 * IdleSeconds);

    public Subscription MainSubscription() => new(
        [.. Collections.All.Where(collection => collection != Collections.Like || (Likes && !HasLikeSocket))],
        WaitsForDids: FilterOnServer);

    /// <summary>Returns the hosts to try. The options must have passed validation.</summary>
    public IReadOnlyList<JetstreamHost> ParseHosts()
    {
        var urls = ConfiguredHosts();
        if (urls.Length == 0)
        {
            urls = DefaultHosts;
        }

        var hosts = urls.Select(url => JetstreamHost.Parse(url)!);
        if (FilterOnServer)
        {
            hosts = hosts.Select(host => host with { Protocol = JetstreamProtocol.V1 });
        }

        return hosts.ToList();
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        foreach (var url in ConfiguredHosts())
        {
            if (JetstreamHost.Parse(url) is null)
            {
                yield return new ValidationResult(
                    $"{OutsideText.Quote(url)} is not a URL such as wss://jetstream.us-east.bsky.network.",
                    [nameof(Hosts)]);
            }
        }

        if (Everyone && FilterOnServer)
        {
            yield return new ValidationResult(
                "It cannot be combined with Jetstream:Everyone, which has no filter.",
                [nameof(FilterOnServer)]);
        }

        if (!string.IsNullOrEmpty(V1Dictionary) && !IsZstdDictionary(V1Dictionary))
        {
            yield return new ValidationResult($"{V1Dictionary} is not a zstd dictionary.", [nameof(V1Dictionary)]);
        }
    }

    private static bool IsZstdDictionary(string file) =>
        File.Exists(file) && ZstdDictionaryCache.IdOf(File.ReadAllBytes(file)) is not null;

    private string[] ConfiguredHosts() => Hosts.Where(url => !string.IsNullOrWhiteSpace(url)).ToArray();
}
