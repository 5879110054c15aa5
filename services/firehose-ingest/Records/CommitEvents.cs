using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// Decides which bus event, if any, follows when an account creates, updates or deletes a
/// record.
/// </summary>
internal static class CommitEvents
{
    /// <summary>
    /// The record key of a record that an account has only one of, such as its profile.
    /// </summary>
    private const string SelfKey = "self";

    public static BusEvent? For(RepoRecord record, AccountInterest interest, Uri imageCdn)
    {
        // Weir may hold content of an account that it has no interest in now, so deletions
        // always count.
        if (record.IsDeletion && record.Collection is Collections.Post or Collections.Repost)
        {
            return new PostDeleted(record.Uri, record.Author, record.Revision, record.SeenAt);
        }

        if (Collections.SavedLinks.Contains(record.Collection))
        {
            return record.IsDeletion || interest.WantsContent ? SavedLinkRecords.Read(record) : null;
        }

        if (!interest.WantsContent)
        {
            return null;
        }

        return record.Collection switch
        {
            Collections.Post => PostRecords.ReadPost(record, interest.WantsPostsForFeeds, imageCdn),
            Collections.Repost => PostRecords.ReadRepost(record, interest.WantsPostsForFeeds),
            Collections.ListItem => ListItems.Read(record),
            Collections.Profile when record.Key == SelfKey => new ProfileRecordChanged(record.Author, record.SeenAt),
            Collections.ContentVisibility when record.Key == SelfKey => ReadContentVisibility(record),
            _ => interest.WantsGraph ? GraphRecords.Read(record) : null,
        };
    }

    private static ProfileRecordChanged ReadContentVisibility(RepoRecord record)
    {
        var optsOut = record.Value.Member("hideFromAlgorithmicRecommendations").ValueKind == JsonValueKind.True;
        return new ProfileRecordChanged(record.Author, record.SeenAt, optsOut);
    }
}
