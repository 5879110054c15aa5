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
    // These stand in for a position in the second degree.
    private const int InFirstDegree = -1;
    private const int InSource = int.MaxValue - 1;

    private readonly ShareTable _table;
    private readonly LinkQuery _query;
    private readonly PooledArray<CountedSharer> _sharers;
    private int _count;

    public CountedSharers(ShareTable table, LinkQuery query)
    {
        var runs = table.ByAccount.Runs;
        _table = table;
        _query = query;

        using var network = PooledArray<long>.Uninitialized(NetworkSize());
        var found = FindNetwork(network.Span);
        _sharers = PooledArray<CountedSharer>.Uninitialized(CountsEveryone ? runs.Length : found.Length);

        var nextRun = 0;
        for (var index = 0; index < found.Length; index++)
        {
            // The cached second degree can be a moment older than the cached follows. An account that is in both
            // comes twice, and first as a follow.
            var (runIndex, networkIndex) = Split(found[index]);
            if (runIndex < nextRun)
            {
                continue;
            }

            AddStrangers(nextRun, runIndex);
            var degree = networkIndex switch
            {
                InFirstDegree => Degree.First,
                InSource => Degree.Unspecified,
                _ => Degree.Second,
            };
            Add(runIndex, degree, degree == Degree.Second ? networkIndex : -1);
            nextRun = runIndex + 1;
        }

        AddStrangers(nextRun, runs.Length);
    }

    public ReadOnlySpan<CountedSharer> All => _sharers.Span[.._count];

    /// <summary>How many shares these accounts have, inside the window or not.</summary>
    public int ShareCount { get; private set; }

    private bool CountsEveryone => _query is { Scope: Scope.Global, Source: null };

    public void Dispose() => _sharers.Dispose();

    /// <summary>Makes one number of a run and a position in the second degree, which sorts by the run.</summary>
    private static long Join(int runIndex, int networkIndex) => ((long)runIndex << 32) + networkIndex + 1;

    private static (int RunIndex, int NetworkIndex) Split(long key) => ((int)(key >> 32), (int)key - 1);

    private IEnumerable<AccountId> FirstDegree()
    {
        var viewer = _query.Audience.Viewer;
        return viewer.Follows.Concat(viewer.Id is { } member ? _table.MastodonAccountsOf(member) : []);
    }

    private int NetworkSize() =>
        FirstDegree().Count() + _query.SecondDegree.Accounts.Count + (_query.Source?.Accounts.Count ?? 0);

    /// <summary>Returns a key for each account of the network or source that has shares, sorted by run.</summary>
    private Span<long> FindNetwork(Span<long> buffer)
    {
        var count = 0;
        foreach (var account in FirstDegree())
        {
            if (_table.ByAccount.TryFind(account, out var runIndex))
            {
                buffer[count++] = Join(runIndex, InFirstDegree);
            }
        }

        var secondDegree = _query.SecondDegree.Accounts;
        for (var index = 0; index < secondDegree.Count; index++)
        {
            if (_table.ByAccount.TryFind(secondDegree[index], out var runIndex))
            {
                buffer[count++] = Join(runIndex, index);
            }
        }

        foreach (var account in _query.Source?.Accounts ?? Enumerable.Empty<AccountId>())
        {
            if (_table.ByAccount.TryFind(account, out var runIndex))
            {
                buffer[count++] = Join(runIndex, InSource);
            }
        }

        buffer[..count].Sort();
        return buffer[..count];
    }

    /// <summary>Adds the runs between two of the network's, if the query counts accounts outside it.</summary>
    private void AddStrangers(int firstRun, int endRun)
    {
        if (!CountsEveryone)
        {
            return;
        }

        for (var runIndex = firstRun; runIndex < endRun; runIndex++)
        {
            Add(runIndex, Degree.Unspecified, networkIndex: -1);
        }
    }

    private void Add(int runIndex, Degree degree, int networkIndex)
    {
        var run = _table.ByAccount.Runs[runIndex];
        if (_query.Covers(run.AccountId, degree) && run.Count > 0 && IsAllowed(run))
        {
            var sourceCount = networkIndex < 0 ? 0 : _query.SecondDegree.SourceCountAt(networkIndex);
            var score = _query.ScoreOf(run.AccountId, degree, sourceCount);
            var pathsIndex = _query.Scope == Scope.Global ? -1 : networkIndex;
            _sharers[_count++] = new CountedSharer(runIndex, degree, sourceCount, score, pathsIndex);
            ShareCount += run.Count;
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
