using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Which event, if any, a change to a repository makes.</summary>
internal static class Commits
{
    public static BusEvent? Read(RepoRecord record, Interest interest, Uri imageCdn) => record.Collection switch
    {
        Collections.Post or Collections.Repost when record.IsDeletion => Deleted(record),
        var collection when record.IsDeletion && Collections.SavedLinks.Contains(collection) => SavedLinks.Read(record),
        _ when !interest.InContent => null,
        Collections.Post => Posts.ReadPost(record, interest.InFeeds, imageCdn),
        Collections.Repost => Posts.ReadRepost(record, interest.InFeeds),
        Collections.Profile when record.Key == "self" => new ProfileRecordChanged(record.Author, record.SeenAt),
        Collections.ContentVisibility when record.Key == "self" => new ProfileRecordChanged(
            record.Author, record.SeenAt, record.Value.Member("hideFromAlgorithmicRecommendations").ValueKind == JsonValueKind.True),
        var collection when Collections.SavedLinks.Contains(collection) => SavedLinks.Read(record),
        _ when !interest.InGraph => null,
        Collections.Like => GraphRecords.Read(record, GraphRecordKind.Like),
        Collections.Follow => GraphRecords.Read(record, GraphRecordKind.Follow),
        Collections.Block => GraphRecords.Read(record, GraphRecordKind.Block),
        Collections.SembleFollow => GraphRecords.Read(record, GraphRecordKind.SembleFollow),
        _ => null,
    };

    private static PostDeleted Deleted(RepoRecord record) => new(record.Uri, record.Author, record.Revision, record.SeenAt);
}
