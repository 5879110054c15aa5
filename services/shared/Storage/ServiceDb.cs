using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.Shared.Storage;

/// <summary>A service's own schema, with its outbox. Tables are found through the connection's search path.</summary>
public abstract class ServiceDb(DbContextOptions options) : DbContext(options)
{
    private readonly List<BusEvent> _unsent = [];
    private readonly List<FormattableString> _atCommit = [];
    private readonly List<Func<Task>> _afterCommit = [];
    private readonly List<WorkSignal> _doorbells = [];

    /// <summary>Runs <paramref name="work"/>, then commits it together with tracked changes and the events it enqueued.</summary>
    public async Task<T> InTransactionAsync<T>(Func<Task<T>> work, CancellationToken cancellation)
    {
        T result;
        try
        {
            await using var transaction = await Database.BeginTransactionAsync(cancellation);
            result = await work();
            if (_unsent.Count > 0)
            {
                ExecuteAtCommit(OutboxEntry.Insert(_unsent));
                RingAfterCommit(this.GetService<WorkSignal<OutboxRelay>>());
            }

            // A savepoint would be a round trip for nothing, since a failure ends the whole transaction.
            Database.AutoSavepointsEnabled = false;
            await SaveChangesAsync(cancellation);
            await (_atCommit.Count == 0 ? Task.CompletedTask : ExecuteAsync(Statements.Join(_atCommit), cancellation));
            await transaction.CommitAsync(cancellation);

            // Workers are woken last, so that they do not hold up what the caller waits for. They poll too, should that fail.
            await Task.WhenAll(_afterCommit.Select(action => action()));
            _doorbells.ForEach(doorbell => doorbell.Set());
        }
        finally
        {
            _unsent.Clear();
            _atCommit.Clear();
            _afterCommit.Clear();
            _doorbells.Clear();
            ChangeTracker.Clear();
        }

        return result;
    }

    /// <inheritdoc cref="InTransactionAsync{T}"/>
    public Task InTransactionAsync(Func<Task> work, CancellationToken cancellation) => InTransactionAsync(
        async () =>
        {
            await work();
            return true;
        },
        cancellation);

    /// <summary>Has the event published if, and only if, the enclosing <see cref="InTransactionAsync"/> commits.</summary>
    public void Enqueue(BusEvent busEvent)
    {
        RequireTransaction();
        _unsent.Add(busEvent.Trace is null && Activity.Current is { Recorded: true } trace ? busEvent with { Trace = trace.Id } : busEvent);
    }

    /// <summary>Has a write that the enclosing transaction does not read back run at its end, in one round trip with the others.</summary>
    public void ExecuteAtCommit(FormattableString sql)
    {
        RequireTransaction();
        _atCommit.Add(sql);
    }

    /// <summary>
    /// Runs <paramref name="action"/> after the enclosing <see cref="InTransactionAsync"/> commits, and before it returns.
    /// </summary>
    public void AfterCommit(Func<Task> action)
    {
        RequireTransaction();
        _afterCommit.Add(action);
    }

    /// <summary>Wakes a worker once the enclosing transaction has committed.</summary>
    public void RingAfterCommit(WorkSignal doorbell)
    {
        RequireTransaction();
        _doorbells.Add(doorbell);
    }

    /// <summary>Runs SQL whose interpolated values travel as parameters, and returns the number of rows it touched.</summary>
    public Task<int> ExecuteAsync(FormattableString sql, CancellationToken cancellation) => Database.ExecuteSqlAsync(sql, cancellation);

    /// <summary>Runs SQL whose interpolated values travel as parameters. Columns are matched to properties by snake_case name.</summary>
    public Task<List<T>> QueryAsync<T>(FormattableString sql, CancellationToken cancellation) =>
        Database.SqlQuery<T>(sql).ToListAsync(cancellation);

    /// <summary>Takes turns with every other transaction that locks the same name, until this one ends.</summary>
    public Task LockAsync(string name, CancellationToken cancellation)
    {
        RequireTransaction();
        return ExecuteAsync($"SELECT pg_advisory_xact_lock(hashtextextended(current_schema || {name}, 0))", cancellation);
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<OutboxEntry>().ToTable("outbox");

    private void RequireTransaction()
    {
        if (Database.CurrentTransaction is null)
        {
            throw new InvalidOperationException($"This works only inside {nameof(InTransactionAsync)}.");
        }
    }
}
