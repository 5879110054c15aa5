using Weir.Contracts.Messages;
using Weir.Shared.Storage;

namespace Weir.Shared.Retention;

/// <summary>
/// One service's part of a purge run. It deletes in small transactions, so that ingest is never stalled. It stops at a
/// time limit, so that the broker's message is not held for long, and the janitor then asks again.
/// </summary>
public sealed class Purge(PurgeRequested request, ServiceDb db, TimeProvider clock)
{
    public const int BatchSize = 2000;

    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(1);

    private readonly long _started = clock.GetTimestamp();
    private readonly Dictionary<string, long> _removed = [];

    public PurgeRequested Request { get; } = request;

    internal IReadOnlyDictionary<string, long> Removed => _removed;

    internal bool Finished { get; private set; } = true;

    /// <summary>
    /// Deletes the rows of <paramref name="table"/> that meet <paramref name="condition"/>. A dry run counts them.
    /// </summary>
    /// <param name="table">A constant: it goes into the SQL as it is.</param>
    public async Task DeleteAsync(string table, FormattableString condition, CancellationToken cancellation)
    {
        var name = SqlText.Raw(table);
        if (Request.DryRun)
        {
            Count(
                table,
                await db.QuerySingleAsync<long>($"SELECT count(*) FROM {name} WHERE ({condition})", cancellation));
            return;
        }

        // DELETE has no LIMIT, so each batch is chosen by the rows' physical addresses.
        FormattableString deleteBatch = $"""
            DELETE FROM {name}
            WHERE ctid = ANY(ARRAY(
                SELECT ctid FROM {name} WHERE ({condition}) LIMIT {BatchSize} FOR UPDATE SKIP LOCKED))
            """;
        await RepeatAsync(table, () => db.ExecuteAsync(deleteBatch, cancellation));
    }

    /// <summary>
    /// Runs a batch that deletes up to <see cref="BatchSize"/> rows of <paramref name="table"/> until it finds fewer.
    /// </summary>
    public async Task RepeatAsync(string table, Func<Task<int>> deleteBatch)
    {
        int deleted;
        do
        {
            deleted = await deleteBatch();
            Count(table, deleted);
        }
        while (deleted >= BatchSize && clock.GetElapsedTime(_started) < TimeLimit);

        Finished &= deleted < BatchSize;
    }

    /// <summary>Reports rows that went some other way, or that a dry run found.</summary>
    public void Count(string table, long rows) => _removed[table] = _removed.GetValueOrDefault(table) + rows;
}
