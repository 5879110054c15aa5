using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Turns follow, block and like records into events.</summary>
internal static class GraphRecords
{
    /// <summary>
    /// Returns null for a record of another kind, and for one without a valid subject.
    /// </summary>
    public static GraphRecordChanged? Read(RepoRecord record)
    {
        if (KindOf(record.Collection) is not { } kind)
        {
            return null;
        }

        // An event without a subject means a deletion, so a broken record must not make one.
        var subject = ReadSubject(record.Value.Member("subject"), kind);
        if (subject is null && !record.IsDeletion)
        {
            return null;
        }

        return new GraphRecordChanged
        {
            Actor = record.Author,
            Kind = kind,
            RecordKey = record.Key,
            Revision = record.Revision,
            At = record.EventTime(),
            Subject = subject,
        };
    }

    private static GraphRecordKind? KindOf(string collection) => collection switch
    {
        Collections.Like => GraphRecordKind.Like,
        Collections.Follow => GraphRecordKind.Follow,
        Collections.Block => GraphRecordKind.Block,
        Collections.SembleFollow => GraphRecordKind.SembleFollow,
        _ => null,
    };

    private static string? ReadSubject(JsonElement subject, GraphRecordKind kind)
    {
        if (kind == GraphRecordKind.Like)
        {
            return PostRecords.ReadPostUri(subject);
        }

        var text = subject.AsText();
        if (Syntax.IsDid(text))
        {
            return text;
        }

        // On Semble, an account can also follow a collection.
        return kind == GraphRecordKind.SembleFollow && AtUri.Parse(text)?.RecordKey is not null ? text : null;
    }
}
