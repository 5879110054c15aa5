namespace Weir.FirehoseIngest.Backfill;

/// <summary>Asks for an account's past posts and saved links to be fetched and published.</summary>
/// <param name="Rank">Among requests with the same reason, a higher rank runs first.</param>
/// <param name="Since">How far back to read.</param>
/// <param name="ForFeeds">
/// Whether the account is known to be followed, even if the filter does not say so yet.
/// </param>
/// <param name="SavesLinks">Whether the account was seen using Semble or Margin.</param>
internal sealed record BackfillRequest(
    string Did,
    BackfillReason Reason,
    int Rank,
    DateTimeOffset Since,
    bool ForFeeds = false,
    bool SavesLinks = false);
