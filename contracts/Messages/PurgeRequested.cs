namespace Weir.Contracts.Messages;

/// <summary>
/// The janitor asks one owner to delete what has expired. Every owner receives it; only <see cref="Owner"/> acts.
/// </summary>
public sealed record PurgeRequested : BusEvent
{
    public required Guid RunId { get; init; }

    public required string Owner { get; init; }

    /// <summary>Counts up each time the owner is asked again within a run.</summary>
    public int Attempt { get; init; }

    /// <summary>Count, and delete nothing.</summary>
    public bool DryRun { get; init; }

    /// <summary>The time that the cut-offs were measured from.</summary>
    public required DateTimeOffset AsOf { get; init; }

    /// <summary>
    /// Posts, shares, their activities and feed entries, tombstones and finished jobs older than this go.
    /// </summary>
    public required DateTimeOffset Cutoff { get; init; }

    /// <summary>A link with this many sharers is popular, and outlives <see cref="Cutoff"/>.</summary>
    public int PopularSharers { get; init; } = 5;

    /// <summary>A popular link's shares older than this go. Null keeps them for ever.</summary>
    public DateTimeOffset? PopularCutoff { get; init; }

    /// <summary>How long a link that is no longer popular is still kept as one.</summary>
    public TimeSpan PopularGrace { get; init; }

    /// <summary>Mastodon posts last seen before this go. Null in the runs that leave them alone.</summary>
    public DateTimeOffset? SeenPostCutoff { get; init; }

    /// <summary>Implicit edges that have decayed below this go.</summary>
    public double MinWeight { get; init; }
}
