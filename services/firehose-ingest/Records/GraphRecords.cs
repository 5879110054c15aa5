using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Reads follows, blocks and likes.</summary>
internal static class GraphRecords
{
    public static GraphRecordChanged? Read(RepoRecord record, GraphRecordKind kind)
    {
        var named = record.Value.Member("subject");
        var subject = (kind, named.AsText()) switch
        {
            (GraphRecordKind.Like, _) => Posts.PostUri(named),
            (_, var did) when Syntax.IsDid(did) => did,
            (GraphRecordKind.SembleFollow, var uri) when AtUri.Parse(uri) is { RecordKey: not null } => uri,
            _ => null,
        };

        // Without its subject, a broken record would read as a deletion.
        return subject is null && !record.IsDeletion ? null : new GraphRecordChanged
        {
            Actor = record.Author,
            Kind = kind,
            RecordKey = record.Key,
            Revision = record.Revision,
            At = record.Time(),
            Subject = subject,
        };
    }
}
