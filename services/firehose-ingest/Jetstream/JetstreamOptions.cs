using System.ComponentModel.DataAnnotations;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Jetstream;

internal sealed class JetstreamOptions : IValidatableObject
{
    private static readonly string[] PublicHosts =
    [
        "wss://jetstream.us-east.bsky.network",
        "wss://jetstream.us-west.bsky.network",
        "wss://jetstream2.us-east.bsky.network/subscribe",
        "wss://jetstream1.us-west.bsky.network/subscribe",
    ];

    /// <summary>In order of preference. None means Bluesky's own.</summary>
    public string[] Hosts { get; set; } = [];

    /// <summary>Take in every account's posts.</summary>
    public bool Everyone { get; set; }

    /// <summary>Send the filter to the server, which saves bandwidth and needs the v1 wire.</summary>
    public bool FilterOnServer { get; set; }

    /// <summary>Likes are two thirds of the stream, and only personal ranking reads them.</summary>
    public bool Likes { get; set; } = true;

    public bool Compress { get; set; } = true;

    /// <summary>A file to use in place of the v1 zstd dictionary that ships with Weir.</summary>
    public string? V1Dictionary { get; set; }

    /// <summary>How long a socket may stay silent.</summary>
    [Range(0.1, 86_400)]
    public double IdleSeconds { get; set; } = 30;

    /// <summary>The first pause before reconnecting. It doubles up to a minute.</summary>
    [Range(0.01, 60)]
    public double ReconnectSeconds { get; set; } = 1;

    public IReadOnlyList<JetstreamHost> ParsedHosts() =>
        [.. Named().DefaultIfEmpty().SelectMany(url => url is null ? PublicHosts : [url]).Select(url => JetstreamHost.Parse(url)!)
            .Select(host => FilterOnServer ? host with { Wire = Wire.V1 } : host)];

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        foreach (var url in Named().Where(url => JetstreamHost.Parse(url) is null))
        {
            yield return new($"{OutsideText.Quote(url)} is not a URL such as wss://jetstream.us-east.bsky.network.", [nameof(Hosts)]);
        }

        if (Everyone && FilterOnServer)
        {
            yield return new("It cannot be combined with Jetstream:Everyone, which has no filter.", [nameof(FilterOnServer)]);
        }

        if (V1Dictionary is { Length: > 0 } file && !(File.Exists(file) && Dictionaries.IdOf(File.ReadAllBytes(file)) is not null))
        {
            yield return new($"{file} is not a zstd dictionary.", [nameof(V1Dictionary)]);
        }
    }

    private IEnumerable<string> Named() => Hosts.Where(url => !string.IsNullOrWhiteSpace(url));
}
