using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using Weir.Contracts.Messages;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;
using Weir.DedupProxy.Timelines;
using Weir.Shared.Storage;

namespace Weir.DedupProxy.Linking;

/// <summary>
/// Publishes the links in a linked reader's home timeline as shares, and takes them back when a status is deleted. A
/// boost that the proxy hides is published too, because it is one more sharer.
/// </summary>
internal sealed class StatusSharer(
    LinkedReaders linked, IDbContextFactory<ProxyDb> databases, FailOpen failOpen, TimeProvider clock)
    : IDisposable
{
    private static readonly MemoryCacheEntryOptions CacheEntry = new()
    {
        Size = 1,
        AbsoluteExpirationRelativeToNow = TimeSpan.FromDays(1),
    };

    /// <summary>This only saves work on a reload. Publishing a status twice is harmless.</summary>
    private readonly MemoryCache _handled = new(new MemoryCacheOptions { SizeLimit = 100_000 });

    public async Task ShareAsync(
        Reader reader, TimelineName timeline, IEnumerable<(string? Id, ReadOnlyMemory<byte> Json)> statuses)
    {
        if (!timeline.IsHome)
        {
            return;
        }

        List<StatusKey> newKeys = [];
        List<BusEvent> shares = [];
        foreach (var account in linked.Of(reader))
        {
            foreach (var (id, json) in statuses)
            {
                var key = new StatusKey(account, id);
                if (_handled.TryGetValue(key, out _))
                {
                    continue;
                }

                newKeys.Add(key);
                using var status = JsonReply.Parse(json);
                var now = clock.GetUtcNow().AsStored();
                if (status is not null && SharedStatus.Read(status.RootElement, reader, account, now) is { } share)
                {
                    shares.Add(share);
                }
            }
        }

        if (shares.Count == 0 || await failOpen.TryAsync(timeout => PublishAsync(shares, timeout)))
        {
            foreach (var key in newKeys)
            {
                _handled.Set(key, true, CacheEntry);
            }
        }
    }

    /// <summary>Takes back the share of an entry that was deleted.</summary>
    /// <param name="unboosted">The <c>uri</c> of a post whose boost by the reader is gone.</param>
    public async Task WithdrawAsync(Reader reader, string? entryId, string? unboosted = null)
    {
        var accounts = linked.Of(reader).ToList();
        if (accounts.Count == 0)
        {
            return;
        }

        await failOpen.TryAsync(async timeout =>
        {
            var entries = unboosted is null ? [] : await FindOwnBoostsAsync(reader.KeyOfPost(unboosted), timeout);
            if (entryId is not null)
            {
                entries.Add(reader.KeyOfEntry(entryId));
            }

            var now = clock.GetUtcNow().AsStored();
            var deletions = accounts.SelectMany(
                account => entries.Select(entry => new StatusDeleted(account.Member, entry.Value, now)));
            await PublishAsync(deletions, timeout);
        });
    }

    public void Dispose() => _handled.Dispose();

    private async Task<HashSet<EntryId>> FindOwnBoostsAsync(SeenPostId post, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.SeenEntries
            .Where(entry => entry.PostId == post && entry.Kind == EntryKind.OwnBoost)
            .Select(entry => entry.Id)
            .ToHashSetAsync(cancellation);
    }

    /// <summary>Publishes through the outbox, so that no timeline waits for the broker.</summary>
    private async Task PublishAsync(IEnumerable<BusEvent> events, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.InTransactionAsync(
            transaction =>
            {
                foreach (var busEvent in events)
                {
                    transaction.Publish(busEvent);
                }

                return Task.CompletedTask;
            },
            cancellation);
    }

    private sealed record StatusKey(LinkedAccount Account, string? StatusId);
}
