using Npgsql;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// Stores what each reader has seen. Each call is a transaction in which no other, on any replica, reads or changes
/// that reader's state. An app waits for the read, so it is a single round trip, and the write is one more.
/// </summary>
internal sealed class SeenPosts(NpgsqlDataSource source)
{
    /// <summary>
    /// Releases the entries that have gone from the span of the candidates, reads the reader's state, lets
    /// <paramref name="decide"/> use it, and stores its decision, if any.
    /// </summary>
    public async Task DecideAsync(
        Reader reader, Candidates candidates, Func<ReaderHistory, PageDecision?> decide, CancellationToken cancellation)
    {
        await using var connection = await source.OpenConnectionAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        var history = await SeenPostReads.LockAndReadAsync(connection, reader.Id, candidates, cancellation);
        var after = decide(history)?.Seen ?? history.Posts;

        // The commit travels with the writes, because the reader's next page waits for it.
        await using var batch = connection.CreateBatch();
        foreach (var write in SeenPostWrites.Changes(history.Posts, after))
        {
            batch.BatchCommands.Add(write);
        }

        batch.BatchCommands.Add(Statement.Of("COMMIT"));
        await batch.ExecuteNonQueryAsync(cancellation);
    }

    /// <summary>Forgets that an entry was delivered, so that another entry of its post can take its place.</summary>
    /// <param name="unboosted">A post whose boost by the reader is forgotten too.</param>
    public async Task ReleaseAsync(Reader reader, EntryId? entry, SeenPostId? unboosted, CancellationToken cancellation)
    {
        // The statements of a batch run in one transaction.
        await using var batch = source.CreateBatch();
        batch.BatchCommands.Add(SeenPostWrites.Lock(reader.Id));
        batch.BatchCommands.Add(SeenPostWrites.Release(entry, unboosted));
        await batch.ExecuteNonQueryAsync(cancellation);
    }
}
