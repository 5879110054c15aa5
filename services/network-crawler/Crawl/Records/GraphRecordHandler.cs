using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Bus;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Records;

/// <summary>
/// Handles the stream's follow, block and like records. Likes become signals, and the rest change lists and edges.
/// </summary>
internal sealed class GraphRecordHandler(
    CrawlerDb db, LiveFollows follows, RecordEdges edges, SignalWriter signals, TimeProvider clock)
    : IHandler<GraphRecordChanged>
{
    public async Task HandleAsync(IReadOnlyList<GraphRecordChanged> events, CancellationToken cancellation)
    {
        var likes = events.Where(change => change is { Kind: GraphRecordKind.Like, Subject: not null })
            .Select(like => new Signal(SignalKind.Like, like.Actor, like.Subject, like.At)
            {
                RequestId = BlueskySignals.RequestId(BlueskySignals.Like, like.Subject!),
                Source = ItemSource.Bluesky,
            });
        await signals.RecordFromFirehoseAsync([.. likes], cancellation);

        foreach (var change in events.Where(change => change.Kind != GraphRecordKind.Like))
        {
            await db.WithAccountsLockedAsync(
                [AccountId.Of(change.Actor)], locked => ApplyAsync(locked, change, cancellation), cancellation);
        }
    }

    private async Task ApplyAsync(LockedAccounts locked, GraphRecordChanged change, CancellationToken cancellation)
    {
        var id = AccountId.Of(change.Actor);
        var isMember = await db.Members.AnyAsync(member => member.Id == id, cancellation);
        var isWanted = change.Kind switch
        {
            GraphRecordKind.Follow => await follows.IsWantedAsync(id, cancellation),
            GraphRecordKind.Block => isMember,
            _ => true,
        };
        if (!isWanted)
        {
            return;
        }

        var record = await db.GraphRecords.FindAsync([id, change.Kind, change.RecordKey], cancellation);
        if (record is null)
        {
            record = new GraphRecord { AccountId = id, Kind = change.Kind, RecordKey = change.RecordKey };
            db.GraphRecords.Add(record);
        }

        var former = record.IsDeleted ? null : record.Subject;
        var isApplied = record.Apply(change, clock.GetUtcNow());
        if (!isApplied)
        {
            return;
        }

        await db.SaveChangesAsync(cancellation);
        if (change.Kind == GraphRecordKind.Follow)
        {
            await follows.ApplyAsync(locked, change.Actor, isMember, record, former, cancellation);
        }
        else
        {
            var subjects = new[] { former, change.Subject }.OfType<string>().ToArray();
            await edges.SyncAsync(locked, change.Actor, change.Kind, subjects, change.At, cancellation);
        }
    }
}
