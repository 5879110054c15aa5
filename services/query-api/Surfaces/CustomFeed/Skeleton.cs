using System.Text.Json.Serialization;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>The reply to <c>getFeedSkeleton</c>: the URIs of a page of posts, which the AppView fills in.</summary>
internal sealed record Skeleton(List<SkeletonPost> Feed, string? Cursor);

/// <summary>One post of a <see cref="Skeleton"/>.</summary>
/// <param name="FeedContext">The link that the post stands for. The app sends it back with interactions.</param>
internal sealed record SkeletonPost(string Post, RepostReason? Reason = null, string? FeedContext = null);

/// <summary>Has the app show a post as reposted.</summary>
internal sealed record RepostReason(string Repost)
{
    [JsonPropertyName("$type")]
    public string Type { get; } = "app.bsky.feed.defs#skeletonReasonRepost";
}
