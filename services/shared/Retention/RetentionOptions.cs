using System.ComponentModel.DataAnnotations;

namespace Weir.Shared.Retention;

/// <summary>How long things are kept. The janitor acts on it, and query-api tells a caller who asks for more.</summary>
public sealed class RetentionOptions
{
    public const string Section = "Retention";

    /// <summary>Posts, shares, their activities and feed entries, tombstones and finished jobs.</summary>
    [Range(0.0001, 1_000_000)]
    public double Hours { get; set; } = 72;

    /// <summary>A link with this many sharers is popular.</summary>
    [Range(1, 1_000_000)]
    public int PopularSharers { get; set; } = 5;

    /// <summary>A popular link's shares. 0 keeps them for ever.</summary>
    [Range(0.0, 36_500)]
    public double PopularDays { get; set; } = 30;

    /// <summary>How long a link that fell below <see cref="PopularSharers"/> is still kept as popular.</summary>
    [Range(0.0, 1_000_000)]
    public double GraceHours { get; set; } = 24;

    /// <summary>What dedup-proxy remembers of a Mastodon post, from when it was last seen.</summary>
    [Range(0.00001, 36_500)]
    public double SeenPostDays { get; set; } = 30;

    /// <summary>Implicit edges that have decayed below this are pruned.</summary>
    [Range(1e-9, 1.0)]
    public double MinWeight { get; set; } = 0.001;

    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan Interval { get; set; } = TimeSpan.FromHours(1);

    /// <summary>How long the janitor waits for an owner's report before it asks again.</summary>
    [Range(typeof(TimeSpan), "00:00:00.1", "01:00:00")]
    public TimeSpan ReplyTimeout { get; set; } = TimeSpan.FromMinutes(2);

    /// <summary>Services that are not deployed, and so are not asked.</summary>
    public IList<string> SkipOwners { get; } = [];

    public bool IsDeployed(string service) => !SkipOwners.Any(owner => owner.Trim() == service);
}
