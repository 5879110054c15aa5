using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Relationships;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Records;

/// <summary>Turns block and Semble follow records into edges. An edge stands while any record for its subject does.</summary>
internal sealed class RecordEdges(CrawlerDb db, EdgeWriter edges)
{
    /// <summary>Needs a transaction that holds the actor's lock, with the records saved.</summary>
    public async Task SettleAsync(string actor, GraphRecordKind kind, string[] subjects, DateTimeOffset at, CancellationToken cancellation)
    {
        var id = NameId.Of(actor);
        var standing = await db.GraphRecords
            .Where(record => record.AccountId == id && record.Kind == kind && !record.IsDeleted && subjects.Contains(record.Subject))
            .Select(record => record.Subject!).ToHashSetAsync(cancellation);

        var origin = kind == GraphRecordKind.Block ? EdgeOrigins.Bluesky : EdgeOrigins.Semble;
        await edges.WriteAsync(
            [.. standing.Where(subject => subject != actor).Select(subject => new EdgeWrite(Key(subject), at))], origin, cancellation);
        await edges.DeleteAsync([.. subjects.Except(standing).Select(Key)], origin, at, cancellation);

        EdgeKey Key(string subject) => new(
            kind == GraphRecordKind.Block ? RelationshipKind.Blocked
                : Syntax.IsDid(subject) ? RelationshipKind.Follows
                : RelationshipKind.Subscribed,
            actor,
            subject);
    }
}
