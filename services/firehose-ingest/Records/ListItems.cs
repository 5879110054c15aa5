using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Turns the records that put accounts on lists into events.</summary>
internal static class ListItems
{
    /// <summary>Anyone can write a record that names any list, so only one by the list's owner is believed.</summary>
    public static ListItemChanged? Read(RepoRecord record)
    {
        if (record.IsDeletion)
        {
            return new ListItemChanged(record.Uri, record.Author, List: null, Subject: null);
        }

        var list = record.Value.Text("list");
        var subject = record.Value.Text("subject");
        return AtUri.Parse(list)?.Authority == record.Author && Syntax.IsDid(subject)
            ? new ListItemChanged(record.Uri, record.Author, list, subject)
            : null;
    }
}
