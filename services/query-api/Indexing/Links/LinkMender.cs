using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>Revises the links that were stored under older rules, a batch at a time, after an upgrade.</summary>
internal sealed class LinkMender(QueryDb db, LinkReviser reviser) : IWorker
{
    private const int LinksPerBatch = 200;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var after = long.MinValue;
        while (await FindOutdatedAsync(after, cancellation) is [.., var last] batch)
        {
            await ShareLock.RunAsync(db, locked => reviser.ReviseAsync(locked, batch, [], cancellation), cancellation);
            after = last.Value;
        }

        // Mending one link can put another, which this pass has left behind, in doubt.
        return after != long.MinValue;
    }

    private Task<List<LinkId>> FindOutdatedAsync(long after, CancellationToken cancellation) => db.QueryAsync<LinkId>(
        $"""
        SELECT id FROM links WHERE id > {after} AND rules_version < {StoredLink.CurrentRulesVersion}
        ORDER BY id LIMIT {LinksPerBatch}
        """,
        cancellation);
}
