using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Limits;

/// <summary>How much of each daily limit a member has used on one day.</summary>
/// <param name="Day">The start of the day, in UTC.</param>
[PrimaryKey(nameof(MemberId), nameof(Day))]
internal sealed record DailyUsage(
    AccountId MemberId, DateTimeOffset Day, long Follows, long Signals, long SignalBytes, long Refreshes);
