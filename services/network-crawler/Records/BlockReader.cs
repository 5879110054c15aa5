using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl;
using Weir.NetworkCrawler.Members;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Records;

/// <summary>Reads a member's blocks from their PDS: when they join, and again at each reconciliation.</summary>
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
            .Where(m => m.BlocksDueAt <= startedAt)
            .OrderBy(m => m.BlocksDueAt)
            .FirstOrDefaultAsync(cancellation);
        if (member is null)
        {
            return false;
        }

        var next = startedAt + options.Value.ReconcileInterval;
        try
        {
            var blocks = await ListAsync(member.Did, cancellation);
            await db.InTransactionAsync(() => ReconcileAsync(member, blocks, startedAt, cancellation), cancellation);
        }
        catch (XrpcException error)
        {
            LogFailure(member.Did, error.Message);
            next = error.IsRefusal ? next : clock.GetUtcNow() + (error.RetryAfter > RetryDelay ? error.RetryAfter.Value : RetryDelay);
        }

        await db.InTransactionAsync(
            async () =>
            {
                await db.ExecuteAsync(
                    $"UPDATE members SET blocks_due_at = {next}, blocks_tried = true WHERE id = {member.Id}", cancellation);
                db.NoteNetworkChange(member.BlocksTried ? [] : [member.Id]);
            },
            cancellation);
        return true;
    }

    /// <summary>Subjects by record key.</summary>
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
        return cursor is null ? blocks : throw new XrpcException($"It has more than {MaxPages} pages of blocks.", isRefusal: true);
    }

    // Whatever the stream has told since the listing began is newer than the listing.
    private async Task ReconcileAsync(
        Member member, Dictionary<string, string> listed, DateTimeOffset startedAt, CancellationToken cancellation)
    {
        await db.LockAccountsAsync([member.Id], cancellation);
        if (!await db.Members.AnyAsync(m => m.Id == member.Id, cancellation))
        {
            return;
        }

        var stored = await db.GraphRecords.Where(r => r.AccountId == member.Id && r.Kind == GraphRecordKind.Block)
            .ToListAsync(cancellation);
        var gone = stored.Where(record => !record.IsDeleted && record.ReceivedAt < startedAt && !listed.ContainsKey(record.RecordKey))
            .ToList();
        gone.ForEach(record => (record.IsDeleted, record.ReceivedAt) = (true, startedAt));

        var found = listed.ExceptBy(stored.Select(record => record.RecordKey), block => block.Key).Column(block => new GraphRecord
        {
            AccountId = member.Id,
            Kind = GraphRecordKind.Block,
            RecordKey = block.Key,
            Subject = block.Value,
            ReceivedAt = startedAt,
        });
        db.GraphRecords.AddRange(found);
        await db.SaveChangesAsync(cancellation);
        await edges.SettleAsync(
            member.Did, GraphRecordKind.Block, gone.Concat(found).Column(record => record.Subject!), startedAt, cancellation);
    }

    [LoggerMessage(LogLevel.Warning, "The blocks of {Did} could not be read: {Cause}")]
    private partial void LogFailure(string did, string cause);
}
