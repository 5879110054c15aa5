using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>
/// The first step of a ranking: the accounts that are in the query's scope and that its audience allows, in the
/// order in which their shares lie in memory.
/// </summary>
internal sealed class CountedSharers : IDisposable
{
    private readonly ShareTable _table;
    private readonly LinkQuery _query;
    private readonly PooledArray<CountedSharer> _sharers;
    private readonly int _count;

    public CountedSharers(ShareTable table, LinkQuery query)
    {
        var runs = table.ByAccount.Runs;
        _table = table;
        _query = query;

        // One array serves twice. First each account of the network is marked at the position of its run. Then the
        // accounts that count are moved to the front.
        _sharers = PooledArray<CountedSharer>.Cleared(runs.Length);
        MarkNetwork();

        for (var runIndex = 0; runIndex < runs.Length; runIndex++)
        {
            var marked = _sharers[runIndex];
            var run = runs[runIndex];
            if (query.Covers(run.AccountId, marked.Degree) && run.Count > 0 && IsAllowed(run))
            {
                var score = query.ScoreOf(run.AccountId, marked.Degree, marked.SourceCount);
                var networkIndex = marked.Degree == Degree.Second && query.Scope != Scope.Global
                    ? marked.NetworkIndex
                    : -1;
                _sharers[_count++] = marked with { RunIndex = runIndex, Score = score, NetworkIndex = networkIndex };
                ShareCount += run.Count;
            }
        }
    }

    public ReadOnlySpan<CountedSharer> All => _sharers.Span[.._count];

    /// <summary>How many shares these accounts have, inside the window or not.</summary>
    public int ShareCount { get; }

    public void Dispose() => _sharers.Dispose();

    private void MarkNetwork()
    {
        var secondDegree = _query.SecondDegree;
        for (var index = 0; index < secondDegree.Accounts.Count; index++)
        {
            Mark(secondDegree.Accounts[index], Degree.Second, secondDegree.SourceCountAt(index), index);
        }

        // The cached second degree can be a moment older than the cached follows, so the follows are marked last.
        var viewer = _query.Audience.Viewer;
        var mastodonAccounts = viewer.Id is { } member ? _table.MastodonAccountsOf(member) : [];
        foreach (var account in viewer.Follows.Concat(mastodonAccounts))
        {
            Mark(account, Degree.First, sourceCount: 0, networkIndex: -1);
        }
    }

    private void Mark(AccountId account, Degree degree, int sourceCount, int networkIndex)
    {
        if (_table.ByAccount.TryFind(account, out var runIndex))
        {
            _sharers[runIndex] = new CountedSharer(runIndex, degree, sourceCount, Score: 0, networkIndex);
        }
    }

    private bool IsAllowed(ShareRun run)
    {
        if (run.IsOrdinary)
        {
            return _query.Audience.AllowsAccount(new AccountFacts(run.AccountId));
        }

        // A Mastodon account counts in its member's network, and never in the global list.
        if (_query.Scope == Scope.Global && _table.AccountOf(run.AccountId).MastodonProfile is not null)
        {
            return false;
        }

        return _query.Audience.AllowsAccount(_table.FactsOf(run.AccountId));
    }
}
