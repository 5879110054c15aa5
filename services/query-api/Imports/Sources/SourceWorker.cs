using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.Shared.Atproto;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>
/// Looks after one copy at a time. It reads the copy when that is due, keeps a list's accounts in the DID filter, and
/// deletes a copy that nobody uses.
/// </summary>
internal sealed class SourceWorker(
    QueryDb db,
    ListReader lists,
    SourceFeedReader feeds,
    ReaderService.ReaderServiceClient crawler,
    IOptions<SourceOptions> options,
    TimeProvider clock) : IWorker
{
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan RetryAfterFailure = TimeSpan.FromMinutes(2);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (await LeaseAsync(cancellation) is not { } source)
        {
            return false;
        }

        var row = db.Sources.Where(stored => stored.Id == source.Id);
        var isDone = false;
        try
        {
            await TendAsync(source, cancellation);
            isDone = true;
        }
        finally
        {
            // What an outage has cut short is taken up again, after the other sources.
            var now = clock.GetUtcNow();
            await row.ExecuteUpdateAsync(
                set => set
                    .SetProperty(stored => stored.LeasedUntil, now)
                    .SetProperty(stored => stored.NeedsWatching, stored => stored.NeedsWatching || !isDone),
                CancellationToken.None);
        }

        return true;
    }

    private async Task<StoredSource?> LeaseAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var lease = SqlText.Expand(
            $"""
            UPDATE sources SET leased_until = {now + Lease}, needs_watching = false
            WHERE id = (
                SELECT id FROM sources WHERE leased_until <= {now} AND (due_at <= {now} OR needs_watching)
                ORDER BY leased_until LIMIT 1 FOR UPDATE SKIP LOCKED)
            RETURNING *
            """);
        return (await db.Sources.FromSql(lease).AsNoTracking().ToListAsync(cancellation)).SingleOrDefault();
    }

    private async Task TendAsync(StoredSource source, CancellationToken cancellation)
    {
        var users = db.Subscriptions.Where(subscription => subscription.SourceId == source.Id);
        var isUsed = await users.AnyAsync(cancellation);
        var hasReaders = await users.AnyAsync(subscription => !subscription.IsMute, cancellation);
        await WatchAsync(source, isUsed, hasReaders, cancellation);

        if (!isUsed)
        {
            await DeleteIfUnusedAsync(source.Id, cancellation);
        }
        else if (source.DueAt <= clock.GetUtcNow())
        {
            await ReadAsync(source, hasReaders, cancellation);
        }
    }

    /// <summary>The owner's records change the list. Its accounts' posts matter only if somebody reads it.</summary>
    private async Task WatchAsync(StoredSource source, bool isUsed, bool hasReaders, CancellationToken cancellation)
    {
        if (!source.IsList)
        {
            return;
        }

        var request = new WatchAccountsRequest { List = source.Id.Value };
        if (isUsed)
        {
            request.Dids.Add(AtUri.Parse(source.Uri)!.Authority);
        }

        if (hasReaders)
        {
            var listed = db.SourceItems.Where(item => item.SourceId == source.Id && item.Did != null)
                .OrderByDescending(item => item.SeenAt)
                .Take(options.Value.MaxAccounts);
            request.Dids.AddRange(await listed.Select(item => item.Did!).ToListAsync(cancellation));
        }

        await crawler.WatchAccountsAsync(request, cancellationToken: cancellation);
    }

    private async Task ReadAsync(StoredSource source, bool hasReaders, CancellationToken cancellation)
    {
        var interval = source.IsList ? options.Value.ListInterval : options.Value.FeedInterval;
        var readAt = source.ReadAt;
        string? problem = null;
        try
        {
            if (source.IsList)
            {
                problem = await ReadListAsync(source, hasReaders, cancellation);
            }
            else
            {
                await feeds.PollFeedAsync(source, cancellation);
            }

            readAt = clock.GetUtcNow();
        }
        catch (Exception error)
            when (error is XrpcException or RpcException { StatusCode: StatusCode.FailedPrecondition })
        {
            problem = $"It could not be read. {(error as RpcException)?.Status.Detail ?? error.Message}";
            if (error is not XrpcException { IsRefusal: true } && RetryAfterFailure < interval)
            {
                interval = RetryAfterFailure;
            }
        }

        // If a first reader has made it due again meanwhile, that stands.
        var dueAt = clock.GetUtcNow() + interval;
        await db.Sources.Where(stored => stored.Id == source.Id && stored.DueAt == source.DueAt).ExecuteUpdateAsync(
            set => set
                .SetProperty(stored => stored.DueAt, dueAt)
                .SetProperty(stored => stored.ReadAt, readAt)
                .SetProperty(stored => stored.Problem, problem),
            cancellation);
    }

    /// <summary>Returns what the list's users should know about the copy, if anything.</summary>
    private async Task<string?> ReadListAsync(StoredSource list, bool hasReaders, CancellationToken cancellation)
    {
        var isWhole = await lists.ReadAsync(list, cancellation);
        if (hasReaders && list.ReadAt is null)
        {
            await WatchAsync(list, isUsed: true, hasReaders, cancellation);
            await feeds.BackfillListAsync(list, cancellation);
        }

        return isWhole ? null : $"Only its newest {options.Value.MaxAccounts:N0} accounts are read.";
    }

    private Task DeleteIfUnusedAsync(SourceId id, CancellationToken cancellation) => db.InTransactionAsync(
        async transaction =>
        {
            await transaction.LockAsync(Subscriptions.LockName, cancellation);
            await db.ExecuteAsync(
                $"""
                UPDATE sources SET needs_watching = true WHERE id = {id};
                DELETE FROM sources WHERE id = {id} AND NOT EXISTS (SELECT FROM subscriptions WHERE source_id = {id});
                DELETE FROM source_items WHERE source_id = {id} AND NOT EXISTS (SELECT FROM sources WHERE id = {id})
                """,
                cancellation);
        },
        cancellation);
}
