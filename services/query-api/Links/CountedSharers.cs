using Weir.QueryApi.Shares;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>An account whose shares count in a query.</summary>
/// <param name="Run">Its place in <see cref="ShareRuns.Runs"/>.</param>
/// <param name="Score">What it adds to each link that it shared. See <see cref="NetworkScore"/>.</param>
internal readonly record struct CountedSharer(int Run, Degree Degree, int SourceCount, int Score);

/// <summary>The accounts in a query's scope that its audience admits, in the order in which their shares lie.</summary>
internal sealed class CountedSharers : IDisposable
{
    private readonly ShareTable _table;
    private readonly LinkQuery _query;
    private readonly Rented<CountedSharer> _sharers;
    private readonly int _count;

    // The network is first noted at its runs' places, and those that count are then moved to the front.
    public CountedSharers(ShareTable table, LinkQuery query)
    {
        var runs = table.ByAccount.Runs;
        (_table, _query, _sharers) = (table, query, Rented<CountedSharer>.Empty(runs.Length));
        NoteNetwork();
        for (var index = 0; index < runs.Length; index++)
        {
            var (_, degree, sources, _) = _sharers[index];
            if (query.Covers(degree) && runs[index] is { Count: > 0 } run && Admits(run))
            {
                _sharers[_count++] = new(index, degree, sources, query.ScoreOf(run.AccountId, degree, sources));
                ShareCount += run.Count;
            }
        }
    }

    public ReadOnlySpan<CountedSharer> All => _sharers.Span[.._count];

    /// <summary>How many shares they have, inside the window or not.</summary>
    public int ShareCount { get; }

    public void Dispose() => _sharers.Dispose();

    // The copy of the second degree can be a moment older than that of the follows, so the follows have the last word.
    private void NoteNetwork()
    {
        var (runs, second) = (_table.ByAccount, _query.SecondDegree);
        for (var index = 0; index < second.Accounts.Count; index++)
        {
            Note(second.Accounts[index], Degree.Second, second.SourceCountAt(index));
        }

        foreach (var account in _query.Viewer.Follows.Ids.Concat(_table.PrivateTo(_query.Viewer.Id)))
        {
            Note(account, Degree.First, sources: 0);
        }

        void Note(long account, Degree degree, int sources)
        {
            if (runs.TryFind(account, out var run))
            {
                _sharers[run] = new(run, degree, sources, Score: 0);
            }
        }
    }

    private bool Admits(ShareRun run) => run.IsPlain
        ? _query.Audience.Admits(run.AccountId, default)
        : (_query.Scope != Scope.Global || _table.Account(run.AccountId).OwnProfile is null) && _query.Admits(run.AccountId, _table);
}
