using System.ComponentModel.DataAnnotations.Schema;

namespace Weir.RetentionJanitor.Purges;

/// <summary>The record of one purge, in which the janitor asks every service to delete what has expired.</summary>
[Index(nameof(StartedAt))]
internal sealed class Run
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public Guid Id { get; init; }

    /// <summary>Whether the services only count what they would delete.</summary>
    public bool IsDryRun { get; init; }

    /// <summary>Whether it covers the posts that dedup-proxy remembers, as one run a day does.</summary>
    public bool IncludesSeenPosts { get; init; }

    public DateTimeOffset StartedAt { get; init; }

    /// <summary>Content from before this time has expired.</summary>
    public DateTimeOffset Cutoff { get; init; }

    /// <summary>When every service had answered or been given up on.</summary>
    public DateTimeOffset? FinishedAt { get; set; }

    /// <summary>The trace that all of its requests belong to.</summary>
    public string? Trace { get; init; }

    public List<Report> Reports { get; init; } = [];
}
