using System.Text.Json;
using static Weir.Contracts.ServiceNames;

namespace Weir.Contracts.Messages;

/// <summary>
/// Who receives each event. A publisher declares these queues before it sends, so that nothing is dropped when it
/// starts first.
/// </summary>
public static class Routes
{
    public static IReadOnlyDictionary<Type, IReadOnlyList<string>> Receivers { get; } =
        new Dictionary<Type, IReadOnlyList<string>>
        {
            [typeof(PostCreated)] = [QueryApi, ActivityFanout, NetworkCrawler],
            [typeof(PostDeleted)] = [QueryApi, ActivityFanout, NetworkCrawler],
            [typeof(CardSaved)] = [ActivityFanout],
            [typeof(CardRemoved)] = [ActivityFanout],
            [typeof(GraphRecordChanged)] = [NetworkCrawler],
            [typeof(AccountChanged)] = [QueryApi, ActivityFanout, NetworkCrawler],
            [typeof(AccountErased)] = [QueryApi, ActivityFanout],
            [typeof(ProfileRecordChanged)] = [NetworkCrawler],
            [typeof(ListItemChanged)] = [QueryApi],

            [typeof(FollowChanged)] = [ActivityFanout, FirehoseIngest],
            [typeof(NetworkChanged)] = [QueryApi, FirehoseIngest],
            [typeof(VisibilityChanged)] = [QueryApi, ActivityFanout],
            [typeof(MemberRemoved)] = [QueryApi, DedupProxy],
            [typeof(AccountReleased)] = [QueryApi, ActivityFanout, FirehoseIngest],

            [typeof(ActivityAdded)] = [QueryApi, NetworkCrawler],
            [typeof(ActivityRemoved)] = [QueryApi, NetworkCrawler],
            [typeof(LinkShared)] = [NetworkCrawler],

            [typeof(StatusShared)] = [QueryApi],
            [typeof(StatusDeleted)] = [QueryApi],
            [typeof(MastodonUnlinked)] = [QueryApi],

            [typeof(PurgeRequested)] = [FirehoseIngest, NetworkCrawler, ActivityFanout, QueryApi, DedupProxy],
            [typeof(PurgeCompleted)] = [RetentionJanitor],
        };

    /// <summary>For example <c>weir.PostCreated</c>.</summary>
    public static string Exchange(Type eventType) => $"weir.{eventType.Name}";

    /// <summary>For example <c>query-api.post-created</c>.</summary>
    public static string Queue(string service, Type eventType) =>
        $"{service}.{JsonNamingPolicy.KebabCaseLower.ConvertName(eventType.Name)}";
}
