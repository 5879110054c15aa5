using Microsoft.EntityFrameworkCore;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Follows;

/// <summary>
/// The targets whose rows a transaction has locked. Whatever changes a target's followers or activities holds its
/// lock. So of a new follow and a new activity one always sees the other, and two replicas never merge one actor's
/// activities at once.
/// </summary>
internal sealed class LockedTargets
{
    private readonly FanoutDb _db;
    private readonly Dictionary<TargetId, Target> _targets = [];

    private LockedTargets(FanoutDb db, Transaction transaction)
    {
        _db = db;
        Transaction = transaction;
    }

    /// <summary>The transaction that holds the locks.</summary>
    public Transaction Transaction { get; }

    public Target this[TargetId id] => _targets[id];

    /// <summary>Locks the targets, and makes the rows of those that are new.</summary>
    public static async Task<LockedTargets> TakeAsync(
        FanoutDb db, Transaction transaction, IEnumerable<TargetId> ids, CancellationToken cancellation)
    {
        var locked = new LockedTargets(db, transaction);
        await locked.AddAsync(ids, cancellation);
        return locked;
    }

    /// <summary>
    /// Locks more targets. Locking in two steps can deadlock, in which case PostgreSQL ends one transaction and it is
    /// retried, so give <see cref="TakeAsync"/> every id that is known by then.
    /// </summary>
    public async Task AddAsync(IEnumerable<TargetId> ids, CancellationToken cancellation)
    {
        var wanted = ids.Except(_targets.Keys).Order().ToArray();
        if (wanted.Length == 0)
        {
            return;
        }

        // An update whose condition is false still locks the row, and writes no new version of it. Every write after
        // this lock looks rows up by key in tables that grow quickly, so indexes are preferred from here on.
        await _db.ExecuteAsync(
            SqlText.PreferIndexes($"""
                INSERT INTO targets (id, followers, is_merged, is_hidden, restrictions, restrictions_version)
                SELECT unnest({wanted}), 0, false, false, 0, 0
                ON CONFLICT (id) DO UPDATE SET followers = 0 WHERE false
                """),
            cancellation);
        foreach (var target in await _db.Targets.Where(target => wanted.Contains(target.Id)).ToListAsync(cancellation))
        {
            _targets[target.Id] = target;
        }
    }
}
