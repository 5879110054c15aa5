using System.ComponentModel.DataAnnotations;

namespace Weir.FirehoseIngest.Backfill;

internal sealed class BackfillOptions
{
    public const int MaxHours = 24 * 366;

    /// <summary>How far back to read.</summary>
    [Range(1, MaxHours)]
    public int Hours { get; set; } = 24;

    /// <summary>How far back to read after a gap. Jetstream replays 36 hours, so a gap begins earlier than that.</summary>
    [Range(1, MaxHours)]
    public int GapHours { get; set; } = 72;

    /// <summary>Accounts at a time, on each replica.</summary>
    [Range(1, 100)]
    public int Concurrency { get; set; } = 10;

    [Range(0, 10)]
    public int Retries { get; set; } = 3;

    /// <summary>The pause before the first retry. Each further one is five times as long.</summary>
    [Range(0.0, 3600)]
    public double RetrySeconds { get; set; } = 5;
}
