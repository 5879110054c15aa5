using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// Collects the accounts that queries are run for, so that network-crawler can be told of each once an hour. Digests
/// and alerts are queries too. Noting a reader only touches memory.
/// </summary>
internal sealed class RecentReaders(TimeProvider clock)
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromHours(1);

    private readonly Lock _gate = new();
    private readonly HashSet<AccountId> _unreported = [];
    private HashSet<AccountId> _reported = [];
    private long _reportedSince = clock.GetTimestamp();

    public void Note(AccountId reader)
    {
        lock (_gate)
        {
            if (!_reported.Contains(reader))
            {
                _unreported.Add(reader);
            }
        }
    }

    public AccountId[] GetUnreported(int count)
    {
        lock (_gate)
        {
            if (clock.GetElapsedTime(_reportedSince) >= ReportInterval)
            {
                _reported = [];
                _reportedSince = clock.GetTimestamp();
            }

            return [.. _unreported.Take(count)];
        }
    }

    public void MarkReported(AccountId[] readers)
    {
        lock (_gate)
        {
            _unreported.ExceptWith(readers);
            _reported.UnionWith(readers);
        }
    }
}
