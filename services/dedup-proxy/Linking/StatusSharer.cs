using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using Weir.Contracts.Messages;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;
using Weir.DedupProxy.Timelines;
using Weir.Shared.Storage;

namespace Weir.DedupProxy.Linking;

/// <summary>Publishes the links in a linked reader's home timeline. A hidden boost counts too: it is one more sharer.</summary>
internal sealed class StatusSharer(LinkedReaders linked, IDbContextFactory<ProxyDb> databases, FailOpen failOpen, TimeProvider clock)
    : IDisposable
{
    private static readonly MemoryCacheEntryOptions ForADay = new() { Size = 1, AbsoluteExpirationRelativeToNow = TimeSpan.FromDays(1) };

    /// <summary>Only saves work on a reload. Publishing a status twice is harmless.</summary>
    private readonly MemoryCache _told = new(new MemoryCacheOptions { SizeLimit = 100_000 });

    public async Task ShareAsync(Reader reader, TimelineName timeline, IEnumerable<JsonElement> statuses)
    {
        var untold = (timeline.IsHome ? linked[reader.Id] : [])
            .SelectMany(_ => statuses, (account, status) => (Key: (Account: account, Id: MastodonJson.IdOf(status)), Status: status))
            .Where(item => !_told.TryGetValue(item.Key, out _))
            .ToList();
        var shares = untold.Select(item => SharedStatus.Read(item.Status, reader, item.Key.Account, clock.GetUtcNow().AsStored()))
            .OfType<BusEvent>()
            .ToList();
        if (shares.Count == 0 || await failOpen.TryAsync(limit => EnqueueAsync(shares, limit)))
        {
            untold.ForEach(item => _told.Set(item.Key, true, ForADay));
        }
    }

    /// <summary>Takes back the share of an entry that was deleted.</summary>
    /// <param name="unboosted">The <c>uri</c> of a post whose boost by the reader is gone.</param>
    public async Task WithdrawAsync(Reader reader, string? entryId, string? unboosted = null)
    {
        if (linked[reader.Id].ToList() is [_, ..] accounts)
        {
            await failOpen.TryAsync(async limit =>
            {
                List<long> entries = unboosted is null ? [] : await OwnBoostsAsync(reader.KeyOf(unboosted), limit);
                entries.AddRange(entryId is null ? [] : [reader.KeyOf(entryId)]);
                var now = clock.GetUtcNow().AsStored();
                await EnqueueAsync(
                    [.. from account in accounts from entry in entries.Distinct() select new StatusDeleted(account.Member, entry, now)],
                    limit);
            });
        }
    }

    public void Dispose() => _told.Dispose();

    private async Task<List<long>> OwnBoostsAsync(long post, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.SeenEntries.Where(entry => entry.PostId == post && entry.Kind == EntryKind.OwnBoost)
            .Select(entry => entry.Id)
            .ToListAsync(cancellation);
    }

    // Through the outbox, so that no timeline waits for the broker.
    private async Task EnqueueAsync(List<BusEvent> events, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.InTransactionAsync(
            () =>
            {
                events.ForEach(db.Enqueue);
                return Task.CompletedTask;
            },
            cancellation);
    }
}
