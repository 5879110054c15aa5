namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// A row of the <see cref="BackfillQueue"/>. It merges every <see cref="BackfillRequest"/> for
/// one account, and is deleted when it is done.
/// </summary>
internal sealed class BackfillJob
{
    public required string Did { get; init; }

    public BackfillReason Reason { get; init; }

    public int Rank { get; init; }

    public DateTimeOffset Since { get; init; }

    public bool ForFeeds { get; init; }

    public bool SavesLinks { get; init; }

    /// <summary>
    /// Each merged request raises this, so a worker can tell that one arrived while the job
    /// ran.
    /// </summary>
    public long Version { get; init; }

    /// <summary>The number of failed attempts since the latest request.</summary>
    public int Failures { get; init; }

    /// <summary>When the latest request arrived.</summary>
    public DateTimeOffset QueuedAt { get; init; }

    /// <summary>
    /// When a worker may next take the job. While the job runs, this is the end of its lease.
    /// </summary>
    public DateTimeOffset DueAt { get; init; }

    /// <summary>
    /// When the last retry failed. The row stays for the operator until it expires or is
    /// requested again.
    /// </summary>
    public DateTimeOffset? FailedAt { get; init; }

    /// <summary>
    /// Why the previous attempt failed or was postponed. It is null while the job runs.
    /// </summary>
    public string? Problem { get; init; }
}
