using System.ComponentModel.DataAnnotations;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>The settings in the <c>Backfill</c> section.</summary>
internal sealed class BackfillOptions
{
    public const int MaxHours = 24 * 366;

    /// <summary>How far back a backfill reads.</summary>
    [Range(1, MaxHours)]
    public int Hours { get; set; } = 24;

    /// <summary>
    /// How far back a backfill reads at most after a gap in the stream. Jetstream can replay
    /// 36 hours, so a gap always begins earlier than that.
    /// </summary>
    [Range(1, MaxHours)]
    public int GapHours { get; set; } = 72;

    /// <summary>How many accounts each replica backfills at a time.</summary>
    [Range(1, 100)]
    public int Concurrency { get; set; } = 10;

    /// <summary>How many times a failed job is tried again.</summary>
    [Range(0, 10)]
    public int Retries { get; set; } = 3;

    /// <summary>
    /// The delay before the first retry. Each further delay is five times as long.
    /// </summary>
    [Range(0.0, 3600)]
    public double RetrySeconds { get; set; } = 5;

    /// <summary>When this many second-degree accounts wait, they are read from Jetstream's replay.</summary>
    [Range(1, int.MaxValue)]
    public int ReplayMinAccounts { get; set; } = 2000;

    /// <summary>The most events a second that a replay publishes.</summary>
    [Range(100.0, 1_000_000)]
    public double ReplayEventsPerSecond { get; set; } = 1000;

    /// <summary>A replay's speed is judged over this time.</summary>
    [Range(0.1, 3600)]
    public double ReplayCheckSeconds { get; set; } = 20;
}
