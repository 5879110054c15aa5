using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Viewers;

internal sealed class ViewerOptions
{
    /// <summary>The most memory that each kind of copy may take: edges, weights, networks, and each kind of neighbourhood.</summary>
    [Range(1, 100_000)]
    public int CacheMegabytes { get; set; } = 32;
}

/// <summary>The viewers' state, from memory where no write has made it stale.</summary>
internal sealed class ViewerStore
{
    private readonly ViewerService.ViewerServiceClient _crawler;
    private readonly ViewerChangeLog _changeLog;
    private readonly long _budgetBytes;
    private readonly CopyCache<Viewer> _edges;
    private readonly CopyCache<Interests> _weights;
    private readonly CopyCache<SecondDegree> _networks;
    private volatile string? _position;

    public ViewerStore(ViewerService.ViewerServiceClient crawler, ViewerChangeLog changeLog, IOptions<ViewerOptions> options)
    {
        (_crawler, _changeLog, _budgetBytes) = (crawler, changeLog, (long)options.Value.CacheMegabytes << 20);
        _edges = CreateCache<Viewer>(GraphPart.Edges);
        _weights = CreateCache<Interests>(GraphPart.Weights);
        _networks = CreateCache<SecondDegree>(GraphPart.Network);
    }

    private event Action<GraphPart, long[]>? Changed;

    private event Action? Lost;

    /// <summary>
    /// Every query starts here. It drops whatever copies are stale, then gives the viewer's edges as of now, or throws: a query never
    /// runs without its exclusions.
    /// </summary>
    /// <param name="did">Null for a query that is for no account.</param>
    public async ValueTask<Viewer> OpenAsync(string? did)
    {
        await CatchUpAsync();
        return did is null ? Viewer.Nobody : await EdgesAsync(NameId.Of(did));
    }

    /// <summary>The copy in memory, which may be stale, or else nobody's. Only <see cref="OpenAsync"/> says what may be shown.</summary>
    public Viewer LastKnown(string? did) => (did is null ? null : _edges.Peek(NameId.Of(did))) ?? Viewer.Nobody;

    public ValueTask<Viewer> EdgesAsync(long viewer) =>
        _edges.GetAsync(viewer, async id => new Viewer(id, await _crawler.GetViewerEdgesAsync(new() { Viewer = id })));

    public ValueTask<Interests> InterestsAsync(Viewer viewer) =>
        _weights.GetAsync(viewer.Id, async id => new Interests(await _crawler.GetViewerWeightsAsync(new() { Viewer = id })));

    public ValueTask<SecondDegree> SecondDegreeAsync(Viewer viewer) => viewer == Viewer.Nobody
        ? new(SecondDegree.None)
        : _networks.GetAsync(viewer.Id, async id => new SecondDegree(await _crawler.GetViewerNetworkAsync(new() { Viewer = id })));

    /// <summary>A cache whose entries are dropped when any of <paramref name="parts"/> changes for their id.</summary>
    public CopyCache<T> CreateCache<T>(params GraphPart[] parts) where T : class, ISized
    {
        var cache = new CopyCache<T>(_budgetBytes);
        Changed += (part, ids) => cache.Evict(parts.Contains(part) ? ids : []);
        Lost += cache.Clear;
        return cache;
    }

    private async Task CatchUpAsync()
    {
        ViewerChanges? log;
        try
        {
            log = await _changeLog.ReadAsync(_position);
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            // Without Redis no copy can be trusted, so each query reads from the crawler.
            log = null;
        }

        if (log?.Changes is null)
        {
            Lost?.Invoke();
        }

        foreach (var (part, ids) in log?.Changes ?? [])
        {
            Changed?.Invoke(part, ids);
        }

        // Only now, so that no other query skips evictions that have not happened yet.
        _position = log?.Position;
    }
}
