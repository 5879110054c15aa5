using Microsoft.EntityFrameworkCore;
using Weir.Shared.Bus;

namespace Weir.Shared.Storage;

/// <summary>
/// The base of each service's EF Core context. It adds the outbox table, transactions and raw SQL. Table names need
/// no schema, because the connection's search path holds only the service's own.
/// </summary>
public abstract class ServiceDb(DbContextOptions options) : DbContext(options)
{
    /// <summary>Runs <paramref name="work"/>, and commits it together with tracked changes and its events.</summary>
    public async Task<T> InTransactionAsync<T>(Func<Transaction, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using var databaseTransaction = await Database.BeginTransactionAsync(cancellation);
            var transaction = new Transaction(this);
            var result = await work(transaction);

            // A savepoint would be a round trip for nothing, since a failure ends the whole transaction.
            Database.AutoSavepointsEnabled = false;
            await SaveChangesAsync(cancellation);
            await transaction.FlushAsync(cancellation);
            await databaseTransaction.CommitAsync(cancellation);

            await transaction.NotifyCommittedAsync();
            return result;
        }
        finally
        {
            ChangeTracker.Clear();
        }
    }

    /// <inheritdoc cref="InTransactionAsync{T}(Func{Transaction, Task{T}}, CancellationToken)"/>
    public Task InTransactionAsync(Func<Transaction, Task> work, CancellationToken cancellation) => InTransactionAsync(
        async transaction =>
        {
            await work(transaction);
            return true;
        },
        cancellation);

    /// <summary>
    /// Runs SQL as <see cref="SqlText"/> describes it, and returns the number of rows that it changed.
    /// </summary>
    public Task<int> ExecuteAsync(FormattableString sql, CancellationToken cancellation) =>
        Database.ExecuteSqlAsync(SqlText.Expand(sql), cancellation);

    /// <summary>
    /// Runs a query as <see cref="SqlText"/> describes it. Columns match properties by snake_case name.
    /// </summary>
    public Task<List<T>> QueryAsync<T>(FormattableString sql, CancellationToken cancellation) =>
        Database.SqlQuery<T>(SqlText.Expand(sql)).ToListAsync(cancellation);

    /// <summary>Runs a query that returns exactly one row.</summary>
    public async Task<T> QuerySingleAsync<T>(FormattableString sql, CancellationToken cancellation) =>
        (await QueryAsync<T>(sql, cancellation)).Single();

    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.Entity<OutboxEntry>().ToTable("outbox");
}
