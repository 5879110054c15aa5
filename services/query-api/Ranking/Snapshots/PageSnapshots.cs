using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Ranking.Snapshots;

/// <summary>
/// Stores the order that a first page was cut from, so that any replica can cut the next pages from the same order
/// while the ranking moves on.
/// </summary>
internal sealed class PageSnapshots(QueryDb db, TimeProvider clock)
{
    /// <summary>Stores an order and returns its id, for a page token. Equal orders of one query share a row.</summary>
    /// <param name="queryKey">Tells this query, and its viewer, from every other.</param>
    public async Task<long> SaveAsync<TEntry>(string queryKey, TEntry[] order, CancellationToken cancellation)
        where TEntry : unmanaged
    {
        var content = MemoryMarshal.AsBytes(order.AsSpan()).ToArray();
        var id = BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(content));
        var now = clock.GetUtcNow();
        await db.ExecuteAsync(
            $"""
            INSERT INTO page_snapshots AS stored (id, content, created_at)
            VALUES ({RowId(queryKey, id)}, {content}, {now})
            ON CONFLICT (id) DO UPDATE SET created_at = excluded.created_at
            WHERE stored.created_at < {now.AddMinutes(-1)}
            """,
            cancellation);
        return id;
    }

    public async Task<TEntry[]> LoadAsync<TEntry>(string queryKey, long id, CancellationToken cancellation)
        where TEntry : unmanaged
    {
        var rowId = RowId(queryKey, id);
        var content = await db.PageSnapshots
            .Where(snapshot => snapshot.Id == rowId)
            .Select(snapshot => snapshot.Content)
            .FirstOrDefaultAsync(cancellation)
            ?? throw RpcErrors.Invalid("page_token", "It has expired. Start again from the first page.");
        return MemoryMarshal.Cast<byte, TEntry>(content).ToArray();
    }

    // The key depends on the query, so a token for one viewer never opens another's snapshot.
    private static long RowId(string queryKey, long id) => NameId.Of($"{id} {queryKey}");
}
