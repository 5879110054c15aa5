using Microsoft.EntityFrameworkCore;

namespace Weir.ActivityFanout.Follows;

/// <summary>
/// The targets whose rows this transaction has locked. Whatever changes a target's followers or activities holds its lock, so of a
/// new follow and a new activity one always sees the other, and two replicas never merge one actor's activities at once.
/// </summary>
internal sealed class LockedTargets
{
    private readonly FanoutDb _db;
    private readonly Dictionary<long, Target> _targets = [];

    private LockedTargets(FanoutDb db) => _db = db;

    public Target this[long id] => _targets[id];

    public static async Task<LockedTargets> TakeAsync(FanoutDb db, IEnumerable<long> ids, CancellationToken cancellation)
    {
        var locked = new LockedTargets(db);
        await locked.AddAsync(ids, cancellation);
        return locked;
    }

    /// <summary>Locking in two steps can deadlock, which PostgreSQL ends and a retry cures. So name all known ids in the first.</summary>
    public async Task AddAsync(IEnumerable<long> ids, CancellationToken cancellation)
    {
        if (ids.Except(_targets.Keys).Order().ToArray() is not [_, ..] wanted)
        {
            return;
        }

        // An update that its condition turns down still locks the row, and writes no new version of it.
        await _db.ExecuteAsync(
            $"""
            INSERT INTO targets (id, followers, is_merged, is_hidden, restrictions, restrictions_version)
            SELECT unnest({wanted}), 0, false, false, 0, 0
            ON CONFLICT (id) DO UPDATE SET followers = 0 WHERE false
            """,
            cancellation);
        foreach (var target in await _db.Targets.Where(target => wanted.Contains(target.Id)).ToListAsync(cancellation))
        {
            _targets[target.Id] = target;
        }
    }
}
