using System.Buffers.Binary;
using System.Security.Cryptography;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Viewers;

internal sealed record PageSnapshot(long Id, byte[] Content, DateTimeOffset CreatedAt)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(1);
}

internal sealed class PageSnapshotTable : IEntityTypeConfiguration<PageSnapshot>
{
    // A crash costs readers their place in a list, which is cheaper than a flush to disk in every query.
    public void Configure(EntityTypeBuilder<PageSnapshot> builder) =>
        builder.IsUnlogged().Property(snapshot => snapshot.Id).ValueGeneratedNever();
}

/// <summary>
/// Keeps the order that a first page was cut from, so that any replica can cut the next pages from it while the ranking moves.
/// </summary>
internal sealed class PageSnapshots(QueryDb db, TimeProvider clock)
{
    /// <summary>
    /// Equal contents share a row. The id depends on the query, so a token for one viewer never opens another's snapshot.
    /// </summary>
    public async Task<long> SaveAsync(string query, byte[] content, CancellationToken cancellation)
    {
        var id = BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(content));
        var now = clock.GetUtcNow();
        await db.ExecuteAsync(
            $"""
            INSERT INTO page_snapshots AS s (id, content, created_at) VALUES ({RowId(query, id)}, {content}, {now})
            ON CONFLICT (id) DO UPDATE SET created_at = excluded.created_at WHERE s.created_at < {now.AddMinutes(-1)}
            """,
            cancellation);
        return id;
    }

    public async Task<byte[]> LoadAsync(string query, long id, CancellationToken cancellation)
    {
        var row = RowId(query, id);
        return await db.PageSnapshots.Where(snapshot => snapshot.Id == row)
            .Select(snapshot => snapshot.Content)
            .FirstOrDefaultAsync(cancellation)
            ?? throw RpcErrors.Invalid("page_token", "It has expired. Start again from the first page.");
    }

    private static long RowId(string query, long id) => NameId.Of($"{id} {query}");
}
