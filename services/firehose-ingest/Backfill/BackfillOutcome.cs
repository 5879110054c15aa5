namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// How an attempt at a job ended. The names are the values of a metric's label, so they must
/// not change.
/// </summary>
internal enum BackfillOutcome
{
    Done,

    /// <summary>Bluesky does not have the account, or does not show it.</summary>
    Unavailable,

    /// <summary>The AppView is away, or the account's PDS asked for a pause, so the job runs again later.</summary>
    Postponed,

    /// <summary>The attempt failed, and the job will be tried again.</summary>
    Retried,

    /// <summary>The last attempt failed.</summary>
    Failed,
}
