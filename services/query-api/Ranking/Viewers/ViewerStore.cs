using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.QueryApi.Imports.Mutes;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.Shared.Text;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// Gives viewers' edges, interests and networks, from memory unless a write has made them stale. network-crawler
/// notes every write in <see cref="ViewerChangeLog"/> before it returns, and each query reads that log first.
/// </summary>
internal sealed class ViewerStore
{
    private readonly ViewerService.ViewerServiceClient _crawler;
    private readonly IDbContextFactory<QueryDb> _databases;
    private readonly ViewerChangeLog _changeLog;
    private readonly RecentReaders _readers;
    private readonly TimeProvider _clock;
    private readonly long _budgetBytes;
    private readonly GraphCache<Viewer> _viewers;
    private readonly GraphCache<Interests> _interests;
    private readonly GraphCache<SecondDegree> _secondDegrees;
    private volatile string? _logPosition;

    public ViewerStore(
        ViewerService.ViewerServiceClient crawler,
        IDbContextFactory<QueryDb> databases,
        ViewerChangeLog changeLog,
        RecentReaders readers,
        IOptions<ViewerOptions> options,
        TimeProvider clock)
    {
        _crawler = crawler;
        _databases = databases;
        _changeLog = changeLog;
        _readers = readers;
        _clock = clock;
        _budgetBytes = options.Value.CacheMegabytes * 1024L * 1024;
        _viewers = CreateCache<Viewer>(viewer => viewer.EstimateBytes(), GraphPart.Edges);
        _interests = CreateCache<Interests>(interests => interests.Bytes, GraphPart.Weights);
        _secondDegrees = CreateCache<SecondDegree>(secondDegree => secondDegree.Bytes, GraphPart.Network);
    }

    private event Action<GraphChange>? Changed;

    /// <summary>Raised when the log cannot tell what has changed, so that every cached value is suspect.</summary>
    private event Action? ChangesMissed;

    /// <summary>Evicts whatever is stale from all caches, and then returns the viewer as of now, or throws.</summary>
    /// <param name="did">Null for a query that is for no account.</param>
    public async ValueTask<Viewer> OpenAsync(string? did)
    {
        await EvictStaleAsync();
        if (did is not null && Syntax.IsOnBluesky(did))
        {
            _readers.Note(AccountId.Of(did));
        }

        return did is null ? Viewer.Nobody : await GetCachedAsync(AccountId.Of(did));
    }

    /// <summary>Returns the viewer if it is in memory, where it may be stale, and otherwise nobody.</summary>
    public Viewer LastKnown(string? did) =>
        did is null ? Viewer.Nobody : _viewers.Peek(AccountId.Of(did)) ?? Viewer.Nobody;

    /// <summary>Returns the viewer without reading the log, for a request that has already done so.</summary>
    public async ValueTask<Viewer> GetCachedAsync(AccountId id)
    {
        var viewer = await _viewers.GetAsync(id, () => LoadAsync(id));
        if (!viewer.MutedWords.Any(HasExpired))
        {
            return viewer;
        }

        _viewers.Evict([id]);
        return await _viewers.GetAsync(id, () => LoadAsync(id));
    }

    public async ValueTask<Interests> InterestsOfAsync(Viewer viewer)
    {
        if (viewer.Id is not { } id)
        {
            return Interests.None;
        }

        return await _interests.GetAsync(id, async () =>
            new Interests(await _crawler.GetViewerWeightsAsync(new GetViewerWeightsRequest { Viewer = id.Value })));
    }

    public async ValueTask<SecondDegree> SecondDegreeOfAsync(Viewer viewer)
    {
        if (viewer.Id is not { } id)
        {
            return SecondDegree.None;
        }

        return await _secondDegrees.GetAsync(id, async () =>
            new SecondDegree(await _crawler.GetViewerNetworkAsync(new GetViewerNetworkRequest { Viewer = id.Value })));
    }

    /// <summary>
    /// Makes a cache whose entry for an id is evicted when any of <paramref name="parts"/> changes for it.
    /// </summary>
    public GraphCache<T> CreateCache<T>(Func<T, int> bytesOf, params GraphPart[] parts)
        where T : class
    {
        var cache = new GraphCache<T>(_budgetBytes, bytesOf);
        ChangesMissed += cache.Clear;
        Changed += change =>
        {
            if (parts.Contains(change.Part))
            {
                cache.Evict(change.Ids);
            }
        };
        return cache;
    }

    private bool HasExpired(MutedWord word) => word.ExpiresAt <= _clock.GetUtcNow();

    /// <summary>Joins the viewer's own edges with the blocks and mutes that Bluesky has told of.</summary>
    private async Task<Viewer> LoadAsync(AccountId id)
    {
        using var loadingEdges = _crawler.GetViewerEdgesAsync(new GetViewerEdgesRequest { Viewer = id.Value });
        await using var db = await _databases.CreateDbContextAsync();
        var blocked = await db.QueryAsync<long>(
            $"SELECT account_id FROM bluesky_blocks WHERE viewer_id = {id}", CancellationToken.None);
        var (muted, words) = await MuteImports.LoadAsync(db, id);
        var edges = await loadingEdges;
        edges.Blocked.AddRange([.. blocked.Except(edges.Blocked)]);
        edges.Muted.AddRange([.. muted.Except(edges.Muted)]);
        return new Viewer(id, edges) { MutedWords = words.FindAll(word => !HasExpired(word)) };
    }

    private async Task EvictStaleAsync()
    {
        ViewerChanges? log;
        try
        {
            log = await _changeLog.ReadAsync(_logPosition);
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            // Without Redis nothing cached can be trusted, so each query reads from the crawler.
            log = null;
        }

        if (log?.Changes is { } changes)
        {
            foreach (var change in changes)
            {
                Changed?.Invoke(change);
            }
        }
        else
        {
            ChangesMissed?.Invoke();
        }

        // The position moves last, so that no other query skips evictions that have not happened yet.
        _logPosition = log?.Position;
    }
}
