using System.ComponentModel.DataAnnotations.Schema;

namespace Weir.RetentionJanitor.Purges;

/// <summary>The record of one purge.</summary>
[Index(nameof(StartedAt))]
internal sealed class Run
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public Guid Id { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Whether it covers dedup-proxy's seen posts, as one run a day does.</summary>
    public bool IncludesSeenPosts { get; init; }

    public DateTimeOffset StartedAt { get; init; }

    public DateTimeOffset Cutoff { get; init; }

    /// <summary>When every owner had answered or been given up on.</summary>
    public DateTimeOffset? FinishedAt { get; set; }

    public string? Trace { get; init; }

    public List<Report> Reports { get; init; } = [];
}

/// <summary>One owner's part of a run.</summary>
[PrimaryKey(nameof(RunId), nameof(Owner))]
internal sealed class Report
{
    public Guid RunId { get; init; }

    public required string Owner { get; init; }

    /// <summary>How many times it has been asked.</summary>
    public int Attempts { get; set; }

    public DateTimeOffset AskedAt { get; set; }

    /// <summary>The attempts whose answers are counted, so that an answer that comes twice counts once.</summary>
    public List<int> Answered { get; set; } = [];

    public bool IsFinished { get; set; }

    /// <summary>With <see cref="Rows"/>, what was removed.</summary>
    public string[] Tables { get; set; } = [];

    public long[] Rows { get; set; } = [];

    public long SchemaBytes { get; set; }
}
