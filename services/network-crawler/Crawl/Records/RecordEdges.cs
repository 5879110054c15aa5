using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Records;

/// <summary>
/// Turns block records and Semble's follow records into edges. An edge stands while any record for its subject does.
/// </summary>
internal sealed class RecordEdges(CrawlerDb db, EdgeWriter edges)
{
    /// <summary>Makes the actor's edges to these subjects agree with the records that have been saved.</summary>
    public async Task SyncAsync(
        LockedAccounts locked,
        string actor,
        GraphRecordKind kind,
        string[] subjects,
        DateTimeOffset at,
        CancellationToken cancellation)
    {
        var id = AccountId.Of(actor);
        var standing = await db.GraphRecords
            .Where(record => record.AccountId == id && record.Kind == kind)
            .Where(record => !record.IsDeleted && subjects.Contains(record.Subject))
            .Select(record => record.Subject!)
            .ToHashSetAsync(cancellation);
        var origin = kind == GraphRecordKind.Block ? EdgeOrigins.Bluesky : EdgeOrigins.Semble;
        var writes = standing.Where(subject => subject != actor).Select(subject => new EdgeWrite(Key(subject), at));
        await edges.WriteAsync(locked, [.. writes], origin, cancellation);
        await edges.DeleteAsync(locked, [.. subjects.Except(standing).Select(Key)], origin, at, cancellation);

        EdgeKey Key(string subject) => new(EdgeKindOf(kind, subject), actor, subject);
    }

    private static RelationshipKind EdgeKindOf(GraphRecordKind kind, string subject)
    {
        if (kind == GraphRecordKind.Block)
        {
            return RelationshipKind.Blocked;
        }

        return Syntax.IsDid(subject) ? RelationshipKind.Follows : RelationshipKind.Subscribed;
    }
}
