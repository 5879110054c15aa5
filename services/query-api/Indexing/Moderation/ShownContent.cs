using Microsoft.Extensions.Options;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>A link or a post that was shown.</summary>
/// <param name="Viewer">The DID of the account that it was shown to, if any.</param>
/// <param name="Sharers">For a link, the accounts whose shares of it were shown. A post has none.</param>
internal sealed record ShownItem(string? Viewer, ItemId Item, AccountId[] Sharers);

/// <summary>
/// What this replica has lately shown, and when each item is due to be checked. Noting an item only touches memory,
/// so no page waits for a check.
/// </summary>
internal sealed class ShownContent(
    IOptions<ModerationOptions> options, WorkSignal<ModerationWorker> worker, TimeProvider clock)
{
    /// <summary>Beyond this, items are not noted until others lapse. The budget could not check them anyway.</summary>
    private const int MaxItems = 20_000;

    /// <summary>For how long after it was last shown an item goes on being checked.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    private readonly Lock _gate = new();
    private readonly Dictionary<(string? Viewer, ItemId Item), Entry> _entries = [];

    public void Note(IEnumerable<ShownItem> items)
    {
        if (!options.Value.Enabled)
        {
            return;
        }

        var now = clock.GetUtcNow();
        var hasNews = false;
        lock (_gate)
        {
            foreach (var item in items)
            {
                var key = (item.Viewer, item.Item);
                if (_entries.TryGetValue(key, out var known))
                {
                    _entries[key] = known with { Item = item, ShownAt = now };
                }
                else if (_entries.Count < MaxItems)
                {
                    _entries.Add(key, new Entry(item, ShownAt: now, CheckedAt: DateTimeOffset.MinValue));
                    hasNews = true;
                }
            }
        }

        if (hasNews)
        {
            worker.Set();
        }
    }

    /// <summary>Takes items that are due: those that have never been checked, and then the longest unchecked.</summary>
    public List<ShownItem> TakeDue(int count)
    {
        var now = clock.GetUtcNow();
        lock (_gate)
        {
            foreach (var (key, entry) in _entries)
            {
                if (now - entry.ShownAt > Lifetime)
                {
                    _entries.Remove(key);
                }
            }

            var due = _entries.Values
                .Where(entry => now - entry.CheckedAt >= options.Value.Interval)
                .OrderBy(entry => entry.CheckedAt)
                .Take(count)
                .ToList();

            // One post that the AppView fails on must not keep the others of its batch from being checked.
            due = due is [{ HasFailed: true } suspect, ..] ? [suspect] : due.FindAll(entry => !entry.HasFailed);
            foreach (var entry in due)
            {
                _entries[(entry.Item.Viewer, entry.Item.Item)] = entry with { CheckedAt = now, HasFailed = false };
            }

            return due.ConvertAll(entry => entry.Item);
        }
    }

    /// <summary>Has each of the items checked by itself the next time.</summary>
    public void NoteFailure(IEnumerable<ShownItem> items)
    {
        lock (_gate)
        {
            foreach (var key in items.Select(item => (item.Viewer, item.Item)))
            {
                if (_entries.TryGetValue(key, out var entry))
                {
                    _entries[key] = entry with { HasFailed = true };
                }
            }
        }
    }

    private readonly record struct Entry(
        ShownItem Item, DateTimeOffset ShownAt, DateTimeOffset CheckedAt, bool HasFailed = false);
}
