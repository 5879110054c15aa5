using System.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.Shared.Storage;

/// <summary>
/// An open database transaction. Only <see cref="ServiceDb.InTransactionAsync(Func{Transaction, Task},
/// CancellationToken)"/> makes one, so a method that takes it as a parameter cannot be called outside a transaction.
/// </summary>
public sealed class Transaction
{
    private readonly ServiceDb _db;
    private readonly List<BusEvent> _events = [];
    private readonly List<FormattableString> _finalWrites = [];
    private readonly List<Func<Task>> _afterCommit = [];
    private readonly List<WorkSignal> _signals = [];

    internal Transaction(ServiceDb db) => _db = db;

    /// <summary>
    /// Puts the event in the outbox, so that it is published if, and only if, the transaction commits.
    /// </summary>
    public void Publish(BusEvent busEvent) => _events.Add(busEvent.InTraceOf(Activity.Current));

    /// <summary>
    /// Defers a write that nothing reads back. Deferred writes share one round trip before the commit.
    /// </summary>
    public void ExecuteAtCommit(FormattableString sql) => _finalWrites.Add(sql);

    /// <summary>Runs <paramref name="action"/> after the commit, and before the transaction's caller goes on.</summary>
    public void AfterCommit(Func<Task> action) => _afterCommit.Add(action);

    /// <summary>Wakes a worker after the commit.</summary>
    public void SignalAfterCommit(WorkSignal signal) => _signals.Add(signal);

    /// <summary>Waits for a lock on <paramref name="name"/>, across replicas, and holds it until the end.</summary>
    public Task LockAsync(string name, CancellationToken cancellation) => _db.ExecuteAsync(Lock(name), cancellation);

    /// <summary>Does <see cref="LockAsync"/> and <see cref="PreferIndexesAsync"/> in one round trip.</summary>
    public Task LockAndPreferIndexesAsync(string name, CancellationToken cancellation) =>
        _db.ExecuteAsync(SqlText.PreferIndexes(Lock(name)), cancellation);

    /// <summary>Does for every later statement what <see cref="SqlText.PreferIndexes"/> does for one.</summary>
    public Task PreferIndexesAsync(CancellationToken cancellation) =>
        _db.ExecuteAsync($"SET LOCAL enable_seqscan = off", cancellation);

    internal async Task FlushAsync(CancellationToken cancellation)
    {
        if (_events.Count > 0)
        {
            ExecuteAtCommit(OutboxEntry.Insert(_events));
            SignalAfterCommit(_db.GetService<WorkSignal<OutboxRelay>>());
        }

        if (_finalWrites.Count > 0)
        {
            await _db.ExecuteAsync(SqlText.Join(_finalWrites), cancellation);
        }
    }

    internal async Task NotifyCommittedAsync()
    {
        await Task.WhenAll(_afterCommit.Select(action => action()));

        // Workers are woken last, so that they do not compete with what the caller waits for. They also poll, so
        // nothing is lost if an action above throws.
        foreach (var signal in _signals)
        {
            signal.Set();
        }
    }

    private static FormattableString Lock(string name) =>
        $"SELECT pg_advisory_xact_lock(hashtextextended(current_schema || {name}, 0))";
}
