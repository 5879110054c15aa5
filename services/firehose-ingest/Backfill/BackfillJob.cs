namespace Weir.FirehoseIngest.Backfill;

/// <summary>In order of priority.</summary>
internal enum BackfillReason : short
{
    Gap = 10,
    NewFollow = 20,
    Requested = 30,
    FirstDegree = 40,
    SecondDegree = 50,
}

internal enum BackfillOutcome
{
    Done,

    /// <summary>The AppView does not have the account, or does not show it.</summary>
    Unavailable,

    /// <summary>The account's own host asked for a pause.</summary>
    Postponed,

    Retried,
    Failed,
}

/// <param name="Rank">Within a reason, the higher goes first.</param>
/// <param name="ForFeeds">The account is followed, whether or not the mirror of the filter says so yet.</param>
/// <param name="SavesLinks">The account was seen using Semble or Margin.</param>
internal sealed record BackfillRequest(
    string Did, BackfillReason Reason, int Rank, DateTimeOffset Since, bool ForFeeds = false, bool SavesLinks = false);

/// <summary>Every request for one account, merged. It is deleted when it is done.</summary>
internal sealed class BackfillJob
{
    public required string Did { get; init; }

    public BackfillReason Reason { get; init; }

    public int Rank { get; init; }

    public DateTimeOffset Since { get; init; }

    public bool ForFeeds { get; init; }

    public bool SavesLinks { get; init; }

    /// <summary>Counts the requests, so that one that arrives during a run gets a run of its own.</summary>
    public long Version { get; init; }

    public int Failures { get; init; }

    public DateTimeOffset QueuedAt { get; init; }

    public DateTimeOffset DueAt { get; init; }

    /// <summary>When the last retry failed. The row stays for the operator to see, until retention or a new request.</summary>
    public DateTimeOffset? FailedAt { get; init; }

    public string? Problem { get; init; }
}
