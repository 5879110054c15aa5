using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Members;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Crawl.Records;

/// <summary>
/// Reads whom a member blocks from their PDS, the server that holds their Bluesky records. The firehose tells only of
/// new blocks, so this runs when the member joins, and again at each reconciliation to mend what the firehose missed.
/// </summary>
internal sealed partial class BlockReader(
    CrawlerDb db,
    DidResolver identities,
    XrpcClient bluesky,
    RecordEdges edges,
    IOptions<CrawlOptions> options,
    TimeProvider clock,
    ILogger<BlockReader> logger)
    : IWorker
{
    private const int MaxPages = 2000;
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(15);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var startedAt = clock.GetUtcNow();
        var member = await db.Members.AsNoTracking()
            .Where(m => m.BlocksDueAt <= startedAt && !m.IsDormant)
            .OrderBy(m => m.BlocksDueAt)
            .FirstOrDefaultAsync(cancellation);
        if (member is null)
        {
            return false;
        }

        // The wait doubles for as long as the member stays away, and ends when they read again.
        var absence = startedAt - member.ReadAt;
        var next = startedAt + (absence > options.Value.ReconcileInterval ? absence : options.Value.ReconcileInterval);
        try
        {
            var blocks = await ListAsync(member.Did, cancellation);
            await db.WithAccountsLockedAsync(
                [member.Id], locked => ReconcileAsync(locked, member, blocks, startedAt, cancellation), cancellation);
        }
        catch (XrpcException error)
        {
            LogFailure(member.Did, error.Message);
            if (!error.IsRefusal)
            {
                var delay = error.RetryAfter > RetryDelay ? error.RetryAfter.Value : RetryDelay;
                next = clock.GetUtcNow() + delay;
            }
        }

        await db.InTransactionAsync(
            async transaction =>
            {
                await db.ExecuteAsync(
                    $"UPDATE members SET blocks_due_at = {next}, blocks_tried = true WHERE id = {member.Id}",
                    cancellation);

                // A new member's network is not ready until their blocks have been asked for once, with or without
                // success. Deriving it again lets it become ready.
                if (!member.BlocksTried)
                {
                    NetworkChange.Record(transaction, [member.Id]);
                }
            },
            cancellation);
        return true;
    }

    /// <summary>Returns the DIDs that the account blocks, by record key.</summary>
    private async Task<Dictionary<string, string>> ListAsync(string did, CancellationToken cancellation)
    {
        var pds = await identities.PdsOfAsync(did, cancellation);
        Dictionary<string, string> blocks = [];
        string? cursor = null;
        for (var page = 0; page == 0 || (cursor is not null && page < MaxPages); page++)
        {
            var reply = await bluesky.PdsAsync(
                pds,
                "com.atproto.repo.listRecords",
                [("repo", did), ("collection", "app.bsky.graph.block"), ("limit", "100"), ("cursor", cursor)],
                cancellation);
            if (reply.Member("records").ValueKind != JsonValueKind.Array)
            {
                throw new XrpcException("The PDS's reply has no list of records.", isRefusal: false);
            }

            foreach (var record in reply.Items("records"))
            {
                if (AtUri.Parse(record.Text("uri"))?.RecordKey is { } key
                    && record.Member("value").Text("subject") is { } subject && Syntax.IsDid(subject))
                {
                    blocks[key] = subject;
                }
            }

            cursor = XrpcClient.NextCursor(reply, cursor);
        }

        // A part of the list would read as the unblocking of all the rest.
        if (cursor is not null)
        {
            throw new XrpcException($"It has more than {MaxPages} pages of blocks.", isRefusal: true);
        }

        return blocks;
    }

    private async Task ReconcileAsync(
        LockedAccounts locked,
        Member member,
        Dictionary<string, string> listed,
        DateTimeOffset startedAt,
        CancellationToken cancellation)
    {
        if (!await db.Members.AnyAsync(m => m.Id == member.Id, cancellation))
        {
            return;
        }

        var stored = await db.GraphRecords.Where(r => r.AccountId == member.Id && r.Kind == GraphRecordKind.Block)
            .ToListAsync(cancellation);

        // A block that the firehose brought after the listing began is newer than the listing, and stays.
        var gone = stored.Where(record => !record.IsDeleted && record.ReceivedAt < startedAt)
            .Where(record => !listed.ContainsKey(record.RecordKey))
            .ToList();
        foreach (var record in gone)
        {
            record.IsDeleted = true;
            record.ReceivedAt = startedAt;
        }

        var unknown = listed.ExceptBy(stored.Select(record => record.RecordKey), block => block.Key);
        var found = unknown.Select(block => new GraphRecord
        {
            AccountId = member.Id,
            Kind = GraphRecordKind.Block,
            RecordKey = block.Key,
            Subject = block.Value,
            ReceivedAt = startedAt,
        }).ToList();
        db.GraphRecords.AddRange(found);
        await db.SaveChangesAsync(cancellation);
        var subjects = gone.Concat(found).Select(record => record.Subject!).ToArray();
        await edges.SyncAsync(locked, member.Did, GraphRecordKind.Block, subjects, startedAt, cancellation);
    }

    [LoggerMessage(LogLevel.Warning, "The blocks of {Did} could not be read: {Cause}")]
    private partial void LogFailure(string did, string cause);
}
