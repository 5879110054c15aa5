using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Signals;
using Weir.Shared.Bus;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Records;

internal sealed class GraphRecordHandler(CrawlerDb db, LiveFollows follows, RecordEdges edges, SignalWriter signals, TimeProvider clock)
    : IHandler<GraphRecordChanged>
{
    public async Task HandleAsync(IReadOnlyList<GraphRecordChanged> events, CancellationToken cancellation)
    {
        var likes = events.Where(change => change is { Kind: GraphRecordKind.Like, Subject: not null })
            .Select(like => new Signal(SignalKind.Like, like.Actor, like.Subject, like.At)
            {
                RequestId = BlueskySignals.RequestId(BlueskySignals.Like, like.Subject!),
                IsFromFirehose = true,
            });
        await signals.RecordFromFirehoseAsync([.. likes], cancellation);

        foreach (var change in events.Where(change => change.Kind != GraphRecordKind.Like))
        {
            await db.InTransactionAsync(() => ApplyAsync(change, cancellation), cancellation);
        }
    }

    private async Task ApplyAsync(GraphRecordChanged change, CancellationToken cancellation)
    {
        var id = NameId.Of(change.Actor);
        await db.LockAccountsAsync([id], cancellation);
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

        var record = await db.GraphRecords.FindAsync([id, change.Kind, change.RecordKey], cancellation)
            ?? db.GraphRecords.Add(new GraphRecord { AccountId = id, Kind = change.Kind, RecordKey = change.RecordKey }).Entity;
        var former = record.IsDeleted ? null : record.Subject;
        if (!record.Apply(change, clock.GetUtcNow()))
        {
            return;
        }

        await db.SaveChangesAsync(cancellation);
        await (change.Kind == GraphRecordKind.Follow
            ? follows.ApplyAsync(change.Actor, isMember, record, former, cancellation)
            : edges.SettleAsync(
                change.Actor, change.Kind, [.. new[] { former, change.Subject }.OfType<string>()], change.At, cancellation));
    }
}
